/** Carries envelopes between nodes, on links and gRPC streams. */
@NullMarked
package dev.shoal.node.peers;

import org.jspecify.annotations.NullMarked;
