/** The gRPC streams between nodes. */
@NullMarked
package dev.shoal.node.peers;

import org.jspecify.annotations.NullMarked;
