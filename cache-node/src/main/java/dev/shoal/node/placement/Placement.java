package dev.shoal.node.placement;

import dev.shoal.node.store.EvictionPolicy;
import dev.shoal.protocol.routing.PlanTable;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Keeps the copies that would be missed the most: a copy's penalty is its decayed count of reads,
 * several times over if the plan places it here, or if losing it would mean a miss for the fleet.
 *
 * <p>Time is counted in reads, so that a quiet spell ages nothing. Heat is the base-2 logarithm of
 * the decayed count plus the time in half-lives, in fixed point. It thus stays put between reads,
 * and is compared by difference, so the clock may wrap.
 */
public final class Placement implements EvictionPolicy {
  /** One half-life of time, or one doubling of a count. */
  private static final int ONE = 256;

  private static final int HALF_LIFE_READS_PER_ITEM = 2;
  private static final int LEAST_HALF_LIFE_READS = 256;

  /** A factor of 6: losing a last copy costs a miss (5), where losing a spare one costs 1. */
  private static final int NEEDED = (int) (ONE * log2(6));

  private static final int CLOCK_FRACTION_BITS = 24;
  private static final int[] LOG_OF_SUM = logOfSum();

  private record InForce(PlanTable table, int self) {}

  private final String name;
  private final AtomicLong clock = new AtomicLong();
  private volatile long tickPerRead;
  private volatile InForce plan = new InForce(PlanTable.NONE, -1);

  /** {@code name} is this node's, as plans know it. */
  public Placement(String name) {
    this.name = name;
    resize(0);
  }

  public void follow(PlanTable table) {
    plan = new InForce(table, table.members().indexOf(name));
  }

  /** The members that the plan places the object on. */
  public List<String> plannedHolders(long keyHash) {
    PlanTable table = plan.table();
    PlanTable.Targets targets = table.placement(keyHash);
    return targets == null
        ? List.of()
        : targets.members().intStream().mapToObj(table.members()::get).toList();
  }

  /** Lets time pass. */
  public void countReads(int reads) {
    clock.addAndGet(reads * tickPerRead);
  }

  /** Keeps the half-life in proportion to what the node holds. */
  public void resize(long items) {
    long halfLife = Math.max(LEAST_HALF_LIFE_READS, items * HALF_LIFE_READS_PER_ITEM);
    tickPerRead = Math.max(1, ((long) ONE << CLOCK_FRACTION_BITS) / halfLife);
  }

  @Override
  public int heatOnArrival(long keyHash) {
    return now();
  }

  @Override
  public int heatAfterRead(long keyHash, int heat) {
    int now = now();
    int count = since(now, heat);
    long gap = Math.abs((long) count);
    return now + Math.max(count, 0) + (gap < LOG_OF_SUM.length ? LOG_OF_SUM[(int) gap] : 0);
  }

  @Override
  public int penalty(long keyHash, int heat, boolean primary) {
    InForce inForce = plan;
    PlanTable.Targets targets = inForce.table().placement(keyHash);
    boolean needed = targets == null ? primary : targets.members().contains(inForce.self());
    return since(now(), heat) + (needed ? NEEDED : 0);
  }

  /** The difference, right across a wrap of the bits that the store keeps. */
  private static int since(int now, int heat) {
    return (heat - now) << (Integer.SIZE - HEAT_BITS) >> (Integer.SIZE - HEAT_BITS);
  }

  private int now() {
    return (int) (clock.get() >>> CLOCK_FRACTION_BITS);
  }

  /** What adding a count that is so much smaller adds to a logarithm. */
  private static int[] logOfSum() {
    int[] table = new int[10 * ONE];
    for (int gap = 0; gap < table.length; gap++) {
      table[gap] = (int) Math.round(ONE * log2(1 + Math.pow(2, -gap / (double) ONE)));
    }
    return table;
  }

  private static double log2(double value) {
    return Math.log(value) / Math.log(2);
  }
}
