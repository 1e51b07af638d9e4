package dev.shoal.attached;

import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.View;
import dev.shoal.node.membership.IndexedView;
import dev.shoal.protocol.routing.AttachedNodes;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.sidecar.fleet.FleetRoutingState;

/**
 * Turns an attached node's view into what its sidecar routes by: the nodes of its pool, under the
 * names of their seats.
 *
 * @param ownName this pod's name among the members of {@code state}, or empty
 */
record PoolRoutes(FleetRoutingState state, String ownName) {
  static final PoolRoutes NONE = new PoolRoutes(FleetRoutingState.UNKNOWN, "");

  /**
   * Returns the routes that follow these.
   *
   * @param isServing whether the node is active and in touch with the members
   */
  PoolRoutes next(IndexedView view, PlanTable plan, boolean isServing) {
    boolean wasLeaving = ownName.isEmpty() && !state.active().isEmpty();
    if (!view.isMember() && wasLeaving) {
      // The pod's own application is stopping, so the last requests still go to the others.
      return this;
    }
    View.Builder pool =
        View.newBuilder().setNumber(view.number()).setHttpRules(view.message().getHttpRules());
    // A node that is cut off may not know which pods have its peers' addresses by now. With no
    // members, every request goes to its own application.
    if (isServing || !view.isActive()) {
      for (Member node : view.poolOf(view.self()).getNodesList()) {
        pool.addMembers(node.toBuilder().setName(AttachedNodes.nameInPlans(node)));
      }
    }
    return new PoolRoutes(
        new FleetRoutingState(pool.build(), plan), view.isActive() ? view.nameInPlans() : "");
  }
}
