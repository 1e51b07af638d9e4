package dev.shoal.control;

import dev.shoal.fleet.v1.AttachedPool;
import dev.shoal.fleet.v1.NodeOrders;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.routing.AttachedNodes;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * Makes the orders for attached nodes, and says when each is due for them. There may be thousands,
 * so one that is up to date is called less often than a member.
 */
final class AttachedNodeOrders {
  private static final long ROUTINE_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final NodeStatusTable statuses;
  private View view = View.getDefaultInstance();
  private final Map<String, View> partsByName = new HashMap<>();
  private View partWithoutPool = view;
  private boolean routesHttp;

  AttachedNodeOrders(NodeStatusTable statuses) {
    this.statuses = statuses;
  }

  void follow(View latest) {
    if (latest.equals(view)) {
      return;
    }
    view = latest;
    partsByName.clear();
    for (AttachedPool pool : view.getPoolsList()) {
      View part = AttachedNodes.partFor(view, pool);
      pool.getNodesList().forEach(node -> partsByName.put(node.getName(), part));
    }
    // The view's own number is higher than that of the part which a removed node last got.
    partWithoutPool =
        AttachedNodes.withoutPools(view).toBuilder().setNumber(view.getNumber()).build();
    routesHttp =
        AttachedNodes.all(view).stream().anyMatch(node -> !node.getHttpAddress().isEmpty());
  }

  boolean isDue(CandidateNode candidate, long now) {
    NodeStatus last = statuses.answers().get(candidate.name());
    return last == null
        || !candidate.wanted()
        || last.getStopping()
        || last.getViewNumber() != partFor(candidate).getNumber()
        || !statuses.hasAnsweredWithin(candidate.name(), ROUTINE_INTERVAL_NANOS, now);
  }

  NodeOrders ordersFor(CandidateNode candidate, int activePlan, String analyzerAddress) {
    View part = partFor(candidate);
    NodeOrders.Builder orders = NodeOrders.newBuilder().setViewNumber(part.getNumber());
    NodeStatus last = statuses.answers().get(candidate.name());
    if (last == null || !last.getAttached() || part.getNumber() == 0) {
      return orders.build();
    }
    // A node that does not serve may have a view with this number from a fleet that is gone.
    if (last.getViewNumber() != part.getNumber() || !last.getServing()) {
      orders.setView(part);
    }
    return orders
        .setIncarnation(last.getIncarnation())
        .setActivePlan(routesHttp ? activePlan : 0)
        .setAnalyzerAddress(analyzerAddress)
        .build();
  }

  private View partFor(CandidateNode candidate) {
    return partsByName.getOrDefault(candidate.name(), partWithoutPool);
  }
}
