/** Makes certificates, and renews them and their authority without a gap in trust. */
@NullMarked
package dev.shoal.authority;

import org.jspecify.annotations.NullMarked;
