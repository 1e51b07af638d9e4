/**
 * A node as the home of its slots: it orders their writes, grants their leases and knows who holds
 * copies.
 */
@NullMarked
package dev.shoal.node.home;

import org.jspecify.annotations.NullMarked;
