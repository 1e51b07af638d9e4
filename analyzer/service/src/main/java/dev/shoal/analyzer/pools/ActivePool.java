package dev.shoal.analyzer.pools;

import dev.shoal.fleet.v1.AttachedPool;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.limits.CacheApiLimits;
import dev.shoal.protocol.routing.ViewQueries;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * The active nodes of one pool.
 *
 * @param nodes in order of seat, and never empty
 * @param serving those of them that take HTTP requests
 */
public record ActivePool(String revision, String zone, List<Member> nodes, List<Member> serving) {
  /** No more attached nodes sample their traffic than a fleet can have members. */
  private static final int MAX_SAMPLING_NODES = CacheApiLimits.NODES;

  /** Returns the pools that have an active node: the largest first, and then the oldest. */
  public static List<ActivePool> allOf(View view) {
    return view.getPoolsList().stream()
        .map(ActivePool::of)
        .filter(pool -> !pool.nodes().isEmpty())
        .sorted(
            Comparator.comparingInt((ActivePool pool) -> -pool.serving().size())
                .thenComparingInt(pool -> -pool.nodes().size())
                .thenComparingInt(ActivePool::lowestId))
        .toList();
  }

  /**
   * Returns the pool whose capacity and copies a plan is made from. It is empty unless HTTP is
   * routed among attached pods.
   */
  public static Optional<ActivePool> representative(List<ActivePool> pools) {
    return pools.stream().findFirst().filter(ActivePool::servesHttp);
  }

  /**
   * Returns the nodes that sample their traffic. They are whole pools, because a plan sends each
   * request type to only a few seats of a pool.
   */
  public static List<Member> samplingNodes(List<ActivePool> pools) {
    List<Member> sampling = new ArrayList<>();
    for (ActivePool pool : pools) {
      if (sampling.size() + pool.nodes().size() <= MAX_SAMPLING_NODES) {
        sampling.addAll(pool.nodes());
      }
    }
    return sampling;
  }

  public boolean servesHttp() {
    return !serving.isEmpty();
  }

  /** The highest seat that is taken, plus one. */
  public int seats() {
    return nodes.getLast().getSeat() + 1;
  }

  private int lowestId() {
    return nodes.stream().mapToInt(Member::getId).min().orElseThrow();
  }

  private static ActivePool of(AttachedPool pool) {
    List<Member> nodes =
        pool.getNodesList().stream()
            .filter(ViewQueries::isActive)
            .sorted(Comparator.comparingInt(Member::getSeat))
            .toList();
    return new ActivePool(
        pool.getRevision(),
        pool.getZone(),
        nodes,
        nodes.stream().filter(node -> !node.getHttpAddress().isEmpty()).toList());
  }
}
