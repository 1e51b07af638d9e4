/**
 * A node as a holder of copies, and as the caller that reads and writes at their homes for its
 * clients.
 */
@NullMarked
package dev.shoal.node.holder;

import org.jspecify.annotations.NullMarked;
