package dev.shoal.cli.simulate;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.shoal.planner.model.PlanScore;
import java.io.PrintWriter;
import java.util.Locale;

/** How Shoal did in a fleet of several zones, without and with a preference for the caller's. */
record ZoneComparison(int count, Figures anyZone, Figures ownZone) {
  /**
   * The figures of one of the two runs.
   *
   * @param crossingRequests the share of requests that were sent out of the zone they arrived in
   * @param crossingRemoteReads the share of remote reads that a holder in another zone served
   */
  record Figures(
      @JsonUnwrapped PlanScore score, double crossingRequests, double crossingRemoteReads) {
    static Figures of(CostCounters counted) {
      return new Figures(
          counted.score(), counted.crossingRequestShare(), counted.crossingRemoteReadShare());
    }
  }

  void print(PrintWriter out) {
    out.printf("%nIn %d zones:%n", count);
    out.println("                  local    cost  requests across  remote reads across");
    print("any zone", anyZone, out);
    print("own zone first", ownZone, out);
  }

  private static void print(String label, Figures figures, PrintWriter out) {
    out.printf(
        Locale.ROOT,
        "%-15s  %5.1f%%  %6.3f  %14.1f%%  %18.1f%%%n",
        label,
        100 * figures.score().local(),
        figures.score().cost(),
        100 * figures.crossingRequests(),
        100 * figures.crossingRemoteReads());
  }
}
