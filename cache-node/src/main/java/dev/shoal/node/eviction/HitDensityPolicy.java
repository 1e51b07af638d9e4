package dev.shoal.node.eviction;

import dev.shoal.fleet.v1.Usage;
import dev.shoal.node.store.EvictionPolicy;
import dev.shoal.protocol.routing.PlanTable;
import java.util.List;

/**
 * Keeps the copies that would be missed the most.
 *
 * <p>A copy's penalty is the reads that it is expected to serve, times what each would cost without
 * it: a remote read for a spare copy, and a miss for the primary. The expectation is learned as the
 * node runs ({@link ReuseIntervalSampler}), for each verdict of the plan, so a plan counts for as
 * much as it still foretells. A spare copy whose writes outrun its reads is not renewed.
 *
 * <p>Under a strict plan a node takes spare copies only of what is placed on it, and evicts by
 * lifetime and then by recency.
 */
public final class HitDensityPolicy implements EvictionPolicy {
  private static final int HISTORY_SHARE_OF_HEAP = 8;

  private record InForce(PlanTable table, int self) {
    PlannedPlacement verdictOn(long keyHash) {
      PlanTable.Targets targets = table.placement(keyHash);
      if (targets == null) {
        return PlannedPlacement.UNPLACED;
      }
      if (!targets.members().contains(self)) {
        return PlannedPlacement.ELSEWHERE;
      }
      return switch (targets.lifetime()) {
        case LIFETIME_SHORT -> PlannedPlacement.SHORT;
        case LIFETIME_STABLE -> PlannedPlacement.STABLE;
        case LIFETIME_LONG, UNRECOGNIZED -> PlannedPlacement.LONG;
      };
    }
  }

  private final String name;
  private final EvictionClock clock = new EvictionClock();
  private final ReuseIntervalSampler watchlist = new ReuseIntervalSampler();
  private final OperationLatencySampler stopwatch = new OperationLatencySampler();
  private final EvictedKeyHistory history;
  private volatile InForce plan = new InForce(PlanTable.NONE, -1);

  /** {@code name} is this node's, as plans know it. */
  public HitDensityPolicy(String name) {
    this(name, Runtime.getRuntime().maxMemory() / HISTORY_SHARE_OF_HEAP);
  }

  /** Takes at most {@code historyBytes} of the heap to remember copies that have left. */
  public HitDensityPolicy(String name, long historyBytes) {
    this.name = name;
    history = new EvictedKeyHistory(historyBytes);
    fit(Usage.getDefaultInstance());
  }

  public void follow(PlanTable table) {
    plan = new InForce(table, table.members().indexOf(name));
  }

  /** Keeps in proportion to the copies that the store has room for, at their present mean size. */
  public void fit(Usage usage) {
    long items = usage.getCapacityItems();
    if (usage.getBytes() > 0) {
      double fullness = (double) usage.getBytes() / (double) usage.getCapacityBytes();
      items = Math.min(items, (long) ((double) usage.getItems() / fullness));
    }
    clock.fit(items);
    watchlist.fit(items);
    history.fit(items);
  }

  public OperationLatencySampler stopwatch() {
    return stopwatch;
  }

  /** The members that the plan places the object on. */
  public List<String> plannedHolders(long keyHash) {
    PlanTable table = plan.table();
    PlanTable.Targets targets = table.placement(keyHash);
    return targets == null
        ? List.of()
        : targets.members().intStream().mapToObj(table.members()::get).toList();
  }

  /** Whether to keep a copy of what was just read from another node. */
  public boolean admitsSpare(long keyHash) {
    InForce inForce = plan;
    return !inForce.table().isStrict() || inForce.verdictOn(keyHash).isPlacedHere();
  }

  /** Whether to take the new value of a copy that another node's write has replaced. */
  public boolean admitsUpdate(long keyHash) {
    if (plan.table().isStrict()) {
      return admitsSpare(keyHash);
    }
    int heat = history.recall(keyHash);
    return heat == EvictedKeyHistory.UNKNOWN || CopyHeat.paysForWrites(heat);
  }

  /** Whether a strict plan wants the object on other nodes only. */
  public boolean belongsElsewhere(long keyHash) {
    InForce inForce = plan;
    return inForce.table().isStrict() && inForce.verdictOn(keyHash) == PlannedPlacement.ELSEWHERE;
  }

  @Override
  public int heatOnArrival(long keyHash) {
    clock.arrived();
    int former = history.take(keyHash);
    int now = clock.now();
    int heat =
        former == EvictedKeyHistory.UNKNOWN
            ? CopyHeat.first(now)
            : CopyHeat.afterReturn(former, now);
    watch(keyHash, heat, now);
    return heat;
  }

  @Override
  public int heatAfterRead(long keyHash, int heat) {
    int now = clock.now();
    int after = CopyHeat.afterRead(heat, now);
    if (CopyHeat.age(heat, now) > 0) {
      watch(keyHash, after, now);
    }
    return after;
  }

  @Override
  public int penalty(long keyHash, int heat, boolean primary) {
    InForce inForce = plan;
    PlannedPlacement verdict = inForce.verdictOn(keyHash);
    int age = CopyHeat.age(heat, clock.now());
    if (inForce.table().isStrict()) {
      return (verdict.rank << Short.SIZE) - age;
    }
    if (verdict == PlannedPlacement.STABLE) {
      return Integer.MAX_VALUE - age;
    }
    float reads = watchlist.outlook().of(ReuseIntervalHistogram.kindOf(verdict, heat), age);
    // The bits of a positive float sort as it does.
    return Float.floatToRawIntBits(primary ? reads * (float) inForce.table().missPrice() : reads);
  }

  @Override
  public void departed(long keyHash, int heat, boolean evicted) {
    int now = clock.now();
    history.remember(keyHash, evicted ? heat : CopyHeat.afterWrite(heat), now);
    clock.departed(evicted);
    if (!evicted && watchlist.follows(keyHash)) {
      watchlist.invalidated(keyHash, now);
    }
  }

  private void watch(long keyHash, int heat, int now) {
    if (watchlist.follows(keyHash)) {
      watchlist.read(keyHash, plan.verdictOn(keyHash), heat, now);
    }
  }
}
