/**
 * A node's place in the fleet: its view, the quorum lease that lets it act as a home, and the
 * heartbeat leases that it holds and grants.
 */
@NullMarked
package dev.shoal.node.membership;

import org.jspecify.annotations.NullMarked;
