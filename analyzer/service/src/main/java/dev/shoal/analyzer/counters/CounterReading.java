package dev.shoal.analyzer.counters;

import dev.shoal.fleet.v1.Counters;
import dev.shoal.fleet.v1.Figures;
import dev.shoal.planner.model.PlanScore;

/**
 * The fleet's counters over some span of time.
 *
 * @param writeShare writes, over reads and writes
 */
public record CounterReading(PlanScore score, long reads, double writeShare) {
  /**
   * A load above this is taken to be really uneven. A balanced fleet can reach it by chance over a
   * few seconds.
   */
  public static final double UNEVEN_LOAD = 1.25;

  /** Returns all the reads that a node has counted, wherever they were answered. */
  public static long readsOf(Counters counters) {
    return counters.getLocalReads() + counters.getRemoteReads() + counters.getMissedReads();
  }

  public Figures figures() {
    return figuresOf(score);
  }

  public static Figures figuresOf(PlanScore score) {
    return Figures.newBuilder()
        .setLocal(score.local())
        .setRemote(score.remote())
        .setMiss(score.miss())
        .setCost(score.cost())
        .setLoad(score.load())
        .build();
  }
}
