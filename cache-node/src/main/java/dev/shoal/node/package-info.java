/** The cache node's command line, and the parts of it that an attached node shares. */
@NullMarked
package dev.shoal.node;

import org.jspecify.annotations.NullMarked;
