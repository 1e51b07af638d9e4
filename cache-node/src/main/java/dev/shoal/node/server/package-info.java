/** Puts a node on real threads and sockets. */
@NullMarked
package dev.shoal.node.server;

import org.jspecify.annotations.NullMarked;
