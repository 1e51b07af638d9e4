/** How every program listens, connects and logs. */
@NullMarked
package dev.shoal.protocol.transport;

import org.jspecify.annotations.NullMarked;
