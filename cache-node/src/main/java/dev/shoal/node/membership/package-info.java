/**
 * A node's place in the fleet: its view, its authority as a home, and the heartbeat leases that it
 * holds and grants.
 */
@NullMarked
package dev.shoal.node.membership;

import org.jspecify.annotations.NullMarked;
