package dev.shoal.analyzer.pools;

import dev.shoal.fleet.v1.Member;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Knows the pools in which pods have lately come, gone or changed seats. Such a pool has cold
 * caches and empty seats, so its hit ratio says nothing about the plan or the traffic.
 */
public final class PoolChanges {
  /** A pool that never stops changing counts after this long, or it would never get a new plan. */
  private static final long MAX_CHANGING_MILLIS = 600_000;

  private record Occupant(int id, int seat) {}

  /** A run of changes, each less than the settling time after the one before. */
  private record Run(long firstMillis, long lastMillis) {
    boolean isOver(long nowMillis) {
      return nowMillis - lastMillis >= SeatCount.SETTLING_MILLIS;
    }
  }

  /** Pools have no identity of their own, so each is known by its nodes' ids. */
  private Map<Integer, List<Occupant>> poolByNode = Map.of();

  private Map<Integer, Run> runByNode = new HashMap<>();

  public void observe(List<ActivePool> pools, long nowMillis) {
    Map<Integer, List<Occupant>> nextPools = new HashMap<>();
    Map<Integer, Run> nextRuns = new HashMap<>();
    for (ActivePool pool : pools) {
      List<Occupant> occupants =
          pool.serving().stream().map(node -> new Occupant(node.getId(), node.getSeat())).toList();
      Run run = null;
      for (Member node : pool.nodes()) {
        Run known = runByNode.get(node.getId());
        run = known == null || known.isOver(nowMillis) ? run : known;
      }
      if (!occupants.isEmpty() && !occupants.equals(poolByNode.get(occupants.getFirst().id()))) {
        run = new Run(run == null ? nowMillis : run.firstMillis(), nowMillis);
      }
      for (Member node : pool.nodes()) {
        nextPools.put(node.getId(), occupants);
        if (run != null) {
          nextRuns.put(node.getId(), run);
        }
      }
    }
    poolByNode = nextPools;
    runByNode = nextRuns;
  }

  /** Takes every pool to be steady as it is now. */
  public void forget() {
    runByNode.clear();
  }

  public boolean isSteady(ActivePool pool, long nowMillis) {
    Run run = runByNode.get(pool.nodes().getFirst().getId());
    return run == null || nowMillis - run.firstMillis() >= MAX_CHANGING_MILLIS;
  }
}
