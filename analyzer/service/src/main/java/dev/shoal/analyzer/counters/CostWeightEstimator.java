package dev.shoal.analyzer.counters;

import dev.shoal.fleet.v1.Timing;
import dev.shoal.fleet.v1.Timings;
import dev.shoal.planner.model.CostWeights;

/**
 * Works out what a miss and an extra copy cost in this fleet, from how long they take compared with
 * a remote read. The idea is from Asad, <i>Dynamic Object Partitioning and Replication for
 * Cooperative Cache</i> (2021), table 4.2.
 *
 * <p>A measured time can only raise a price above its default, because it leaves out the work that
 * others do: the database's for a miss, and the holders' for a write.
 */
public final class CostWeightEstimator {
  private static final double MIN_SAMPLES = 500;
  private static final double MAX_SAMPLES = 200_000;
  private static final CostWeights MAX_PRICES = new CostWeights(100, 10);

  /**
   * A running mean that halves the weight of its samples whenever there are too many, so that it
   * follows change.
   */
  private static final class Mean {
    private double count;
    private double sum;

    void add(long samples, long total) {
      count += (double) samples;
      sum += (double) total;
      if (count > MAX_SAMPLES) {
        count /= 2;
        sum /= 2;
      }
    }

    /** Returns the mean, or NaN while there are too few samples. */
    double value() {
      return count < MIN_SAMPLES ? Double.NaN : sum / count;
    }
  }

  private final Mean remoteRead = new Mean();
  private final Mean miss = new Mean();
  private final Mean plainWrite = new Mean();
  private final Mean sharedWrite = new Mean();
  private final Mean extraCopies = new Mean();

  public void record(Timings timings) {
    add(remoteRead, timings.getRemoteReads());
    add(miss, timings.getMisses());
    add(plainWrite, timings.getPlainWrites());
    add(sharedWrite, timings.getSharedWrites());
    extraCopies.add(timings.getSharedWrites().getCount(), timings.getExtraCopies());
  }

  public CostWeights prices() {
    double perCopy = (sharedWrite.value() - plainWrite.value()) / extraCopies.value();
    return new CostWeights(
        price(miss.value(), CostWeights.DEFAULT.miss(), MAX_PRICES.miss()),
        price(perCopy, CostWeights.DEFAULT.extraCopy(), MAX_PRICES.extraCopy()));
  }

  private double price(double nanos, double min, double max) {
    double ratio = nanos / remoteRead.value();
    return Double.isFinite(ratio) ? Math.clamp(Math.rint(10 * ratio) / 10, min, max) : min;
  }

  private static void add(Mean mean, Timing timing) {
    mean.add(timing.getCount(), timing.getNanos());
  }
}
