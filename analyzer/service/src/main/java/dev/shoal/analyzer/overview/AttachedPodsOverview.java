package dev.shoal.analyzer.overview;

import dev.shoal.analyzer.pools.ActivePool;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.Overview;
import java.util.List;
import java.util.function.Function;

/** Describes the attached pods for the dashboard: each pod if they are few, or else each pool. */
final class AttachedPodsOverview {
  private static final int MAX_ROWS = 32;

  private AttachedPodsOverview() {}

  static void addTo(
      Overview.Builder overview, List<ActivePool> pools, Function<String, Overview.Node> gauges) {
    int pods = pools.stream().mapToInt(pool -> pool.nodes().size()).sum();
    overview.setAttachedPods(pods);
    for (ActivePool pool : pools.subList(0, Math.min(MAX_ROWS, pools.size()))) {
      Overview.Pool.Builder shown =
          overview
              .addPoolsBuilder()
              .setRevision(pool.revision())
              .setZone(pool.zone())
              .setPods(pool.nodes().size());
      double fullness = 0;
      for (Member member : pool.nodes()) {
        Overview.Node node = gauges.apply(member.getName());
        shown
            .setReporting(shown.getReporting() + (node.getReporting() ? 1 : 0))
            .setReads(shown.getReads() + node.getReads())
            .setItems(shown.getItems() + node.getItems());
        fullness += node.getFullness();
        if (pods <= MAX_ROWS) {
          shown.addNodes(node.toBuilder().setSeat(member.getSeat()));
        }
      }
      shown.setFullness((float) (fullness / Math.max(1, shown.getReporting())));
    }
  }
}
