package dev.shoal.analyzer.counters;

import dev.shoal.fleet.v1.Timing;
import dev.shoal.fleet.v1.Timings;
import dev.shoal.planner.model.CostWeights;

/**
 * Works out what a miss and an extra copy cost in this fleet, from how long they take beside a
 * remote read (Asad, table 4.2).
 *
 * <p>Times only raise a price above its default. They leave out the work that others do: the
 * database's for a miss, and the holders' for a write.
 */
public final class CostWeightEstimator {
  private static final double LEAST_SAMPLES = 500;
  private static final double MOST_SAMPLES = 200_000;
  private static final CostWeights HIGHEST = new CostWeights(100, 10);

  /** A mean that forgets the older half of its samples whenever there are enough. */
  private static final class Mean {
    private double count;
    private double sum;

    void add(long samples, long total) {
      count += (double) samples;
      sum += (double) total;
      if (count > MOST_SAMPLES) {
        count /= 2;
        sum /= 2;
      }
    }

    /** NaN while there are too few. */
    double value() {
      return count < LEAST_SAMPLES ? Double.NaN : sum / count;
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
        price(miss.value(), CostWeights.DEFAULT.miss(), HIGHEST.miss()),
        price(perCopy, CostWeights.DEFAULT.extraCopy(), HIGHEST.extraCopy()));
  }

  private double price(double nanos, double least, double most) {
    double ratio = nanos / remoteRead.value();
    return Double.isFinite(ratio) ? Math.clamp(Math.rint(10 * ratio) / 10, least, most) : least;
  }

  private static void add(Mean mean, Timing timing) {
    mean.add(timing.getCount(), timing.getNanos());
  }
}
