package dev.shoal.node.eviction;

import dev.shoal.fleet.v1.Usage;
import dev.shoal.node.store.EvictionScorer;
import dev.shoal.protocol.routing.PlanTable;
import java.util.List;

/**
 * Evicts the copy with the lowest hit density, after Beckmann, Chen and Cidon, "LHD: Improving
 * Cache Hit Rate by Maximizing Hit Density" (NSDI 2018).
 *
 * <p>A copy's penalty is the rate of reads that it is expected to serve, multiplied by what each
 * would cost without it: a remote read for a spare copy, and a miss for the primary copy. The
 * {@link ReuseIntervalSampler} learns that rate while the node runs, separately for each {@link
 * LocalPlacementStatus}. A plan therefore influences eviction only as far as it still predicts
 * reads. After a write, a spare copy is not renewed if its writes outnumber its reads.
 *
 * <p>Under a strict plan, a node takes spare copies only of objects that the plan places on it. It
 * then evicts by planned lifetime first and by recency second.
 */
public final class HitDensityPolicy implements EvictionScorer {
  private static final int HISTORY_SHARE_OF_HEAP = 8;

  private record ActivePlan(PlanTable table, int self) {
    /** A transient copy is counted with those that the plan places elsewhere. */
    LocalPlacementStatus statusOf(long keyHash, int heat) {
      return CopyHeat.isTransient(heat) && table.groups().size() > 0
          ? LocalPlacementStatus.ELSEWHERE
          : placementOf(keyHash);
    }

    boolean includesSelf(PlanTable.Targets targets) {
      int rank = targets.members().indexOf(self);
      return rank >= 0 && rank < targets.split();
    }

    LocalPlacementStatus placementOf(long keyHash) {
      PlanTable.Targets targets = table.placement(keyHash);
      if (targets == null) {
        return LocalPlacementStatus.UNPLACED;
      }
      if (!targets.members().contains(self)) {
        return LocalPlacementStatus.ELSEWHERE;
      }
      return switch (targets.lifetime()) {
        case LIFETIME_SHORT -> LocalPlacementStatus.SHORT;
        case LIFETIME_STABLE -> LocalPlacementStatus.STABLE;
        case LIFETIME_LONG, UNRECOGNIZED -> LocalPlacementStatus.LONG;
      };
    }
  }

  private final String name;
  private final EvictionClock clock = new EvictionClock();
  private final ReuseIntervalSampler sampler = new ReuseIntervalSampler();
  private final OperationLatencySampler latencies = new OperationLatencySampler();
  private final EvictedKeyHistory history;
  private volatile ActivePlan plan = new ActivePlan(PlanTable.NONE, -1);

  /** Creates the policy for the node that plans know as {@code name}. */
  public HitDensityPolicy(String name) {
    this(name, Runtime.getRuntime().maxMemory() / HISTORY_SHARE_OF_HEAP);
  }

  /**
   * Creates a policy that uses at most {@code historyBytes} of the heap to remember removed copies.
   */
  public HitDensityPolicy(String name, long historyBytes) {
    this.name = name;
    history = new EvictedKeyHistory(historyBytes);
    fit(Usage.getDefaultInstance());
  }

  public void follow(PlanTable table) {
    follow(table, name);
  }

  /** Follows a plan that knows this node by another name than its own, such as that of its seat. */
  public void follow(PlanTable table, String nameInPlan) {
    plan = new ActivePlan(table, table.members().indexOf(nameInPlan));
  }

  /**
   * Scales the clock, the sample and the history to the number of copies that the store has room
   * for at their current mean size.
   */
  public void fit(Usage usage) {
    long items = usage.getCapacityItems();
    if (usage.getBytes() > 0) {
      double fullness = (double) usage.getBytes() / (double) usage.getCapacityBytes();
      items = Math.min(items, (long) ((double) usage.getItems() / fullness));
    }
    clock.fit(items);
    sampler.fit(items);
    history.fit(items);
  }

  /**
   * Returns whether the plan is over groups, without which {@link #roleOfFetched} ignores the
   * request type.
   */
  public boolean followsGroups() {
    return plan.table().groups().size() > 0;
  }

  public OperationLatencySampler latencies() {
    return latencies;
  }

  /** Returns the names of the members on which the plan places the object. */
  public List<String> plannedHolders(long keyHash) {
    PlanTable table = plan.table();
    PlanTable.Targets targets = table.placement(keyHash);
    return targets == null
        ? List.of()
        : targets.members().intStream().mapToObj(table.members()::get).toList();
  }

  /** Returns whether to keep a copy of a value that was just read from another node. */
  public boolean admitsSpare(long keyHash) {
    ActivePlan active = plan;
    return !active.table().isStrict() || active.placementOf(keyHash).isPlacedHere();
  }

  /** Returns the role of a copy that a call of this request type has fetched. */
  public FetchedCopyRole roleOfFetched(long requestType, long keyHash) {
    ActivePlan active = plan;
    PlanTable table = active.table();
    // A busy request type, which has a route of its own, keeps what it reads warm anyway.
    if (table.groups().size() == 0 || table.routes().containsKey(requestType)) {
      return FetchedCopyRole.SPARE;
    }
    PlanTable.Targets route =
        table.groupsByKey() ? table.expectedHolders(keyHash) : table.route(requestType);
    if (route != null && active.includesSelf(route)) {
      return FetchedCopyRole.RESIDENT;
    }
    return table.groupsByKey() ? FetchedCopyRole.SPARE : FetchedCopyRole.TRANSIENT;
  }

  /**
   * Returns the heat of a copy that has just arrived and is {@link FetchedCopyRole#TRANSIENT}. One
   * that was often read here before keeps its heat.
   */
  public int heatAsTransient(long keyHash, int heat) {
    if (CopyHeat.level(heat) > 0) {
      return heat;
    }
    int after = CopyHeat.asTransient(heat);
    if (sampler.follows(keyHash)) {
      sampler.reclassify(keyHash, plan.statusOf(keyHash, after), after);
    }
    return after;
  }

  /**
   * Returns whether to take the new value after another node's write has invalidated this node's
   * copy.
   */
  public boolean admitsUpdate(long keyHash) {
    if (plan.table().isStrict()) {
      return admitsSpare(keyHash);
    }
    int heat = history.recall(keyHash);
    return heat == EvictedKeyHistory.UNKNOWN || CopyHeat.paysForWrites(heat);
  }

  /** Returns whether a strict plan places the object only on other nodes. */
  public boolean belongsElsewhere(long keyHash) {
    ActivePlan active = plan;
    return active.table().isStrict()
        && active.placementOf(keyHash) == LocalPlacementStatus.ELSEWHERE;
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
    sampleRead(keyHash, heat, now);
    return heat;
  }

  @Override
  public int heatAfterRead(long keyHash, int heat) {
    int now = clock.now();
    int after = CopyHeat.afterRead(heat, now);
    if (CopyHeat.age(heat, now) > 0) {
      sampleRead(keyHash, after, now);
    }
    return after;
  }

  @Override
  public int penalty(long keyHash, int heat, boolean primary) {
    ActivePlan active = plan;
    LocalPlacementStatus placement = active.statusOf(keyHash, heat);
    int age = CopyHeat.age(heat, clock.now());
    if (active.table().isStrict()) {
      return (placement.rank << Short.SIZE) - age;
    }
    if (placement == LocalPlacementStatus.STABLE) {
      return Integer.MAX_VALUE - age;
    }
    float reads =
        sampler.hitDensities().of(ReuseIntervalHistogram.categoryOf(placement, heat), age);
    // The bit patterns of positive floats sort in the same order as their values.
    return Float.floatToRawIntBits(primary ? reads * (float) active.table().missPrice() : reads);
  }

  @Override
  public void departed(long keyHash, int heat, boolean evicted) {
    int now = clock.now();
    history.remember(keyHash, evicted ? heat : CopyHeat.afterWrite(heat), now);
    clock.departed(evicted);
    if (!evicted && sampler.follows(keyHash)) {
      sampler.invalidated(keyHash, now);
    }
  }

  private void sampleRead(long keyHash, int heat, int now) {
    if (sampler.follows(keyHash)) {
      sampler.read(keyHash, plan.statusOf(keyHash, heat), heat, now);
    }
  }
}
