/** The Java client. Start at {@link dev.shoal.client.Shoal}. */
@NullMarked
package dev.shoal.client;

import org.jspecify.annotations.NullMarked;
