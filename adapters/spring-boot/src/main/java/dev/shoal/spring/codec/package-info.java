/** How the results of cached methods look as bytes. Start at {@link ObjectGraphCodec}. */
@NullMarked
package dev.shoal.spring.codec;

import org.jspecify.annotations.NullMarked;
