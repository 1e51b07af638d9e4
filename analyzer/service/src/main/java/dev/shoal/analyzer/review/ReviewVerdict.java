package dev.shoal.analyzer.review;

import dev.shoal.planner.model.PlanScore;
import java.util.Locale;

/** Says in the user's words why a review found no plan. Costs are in remote reads. */
final class ReviewVerdict {
  private ReviewVerdict() {}

  static String nothingToGain(FleetAtReview fleet) {
    return of(fleet, "So few reads are remote or missed that a plan has too little to gain.");
  }

  static String gainTooSmall(FleetAtReview fleet, double netGain, double requiredGain) {
    return of(
        fleet,
        String.format(
            Locale.ROOT,
            "After paying for its moves, the best plan would save at most %.1f remote reads in 100 reads, and one must save %.1f.",
            100 * Math.max(0, netGain),
            100 * requiredGain));
  }

  static String tooFewCalls(FleetAtReview fleet, int calls, double wanted) {
    return of(
        fleet,
        String.format(
            Locale.ROOT,
            "It had %d new sampled calls, and needs %.0f to judge a plan.",
            calls,
            wanted));
  }

  private static String of(FleetAtReview fleet, String verdict) {
    PlanScore reads = fleet.measured();
    return String.format(
        Locale.ROOT,
        "At the last review %.0f%% of reads were local, %.0f%% remote and %.0f%% missed. %s",
        100 * reads.local(),
        100 * reads.remote(),
        100 * reads.miss(),
        verdict);
  }
}
