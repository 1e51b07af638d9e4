/** The cache node's command line. */
@NullMarked
package dev.shoal.node;

import org.jspecify.annotations.NullMarked;
