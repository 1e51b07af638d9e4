package dev.shoal.cli.discovery;

import dev.shoal.crds.cluster.ReadPercentages;
import dev.shoal.crds.plan.CachePlanStatus;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The fleets that a command is about: those of a namespace, or a local one. */
public interface FleetSource {
  /** Shares of reads, from 0 to 1. */
  record Shares(double local, double remote, double miss) {
    static Shares of(ReadPercentages reads) {
      return new Shares(
          reads.localPercent() / 100.0, reads.remotePercent() / 100.0, reads.missPercent() / 100.0);
    }
  }

  /** How many pods are attached, and how many of them are admitted and hold copies. */
  record Attached(int pods, int serving) {}

  /**
   * One fleet's state, as {@code shoal status} prints it. Each of {@code notes} is a further line.
   */
  record FleetSummary(
      String name,
      boolean ready,
      int replicas,
      int serving,
      @Nullable String plan,
      @Nullable Shares reads,
      List<String> notes,
      @Nullable Attached attached) {}

  /** One plan, as {@code shoal plans} prints it. */
  record Plan(
      String name,
      String phase,
      String reason,
      Shares before,
      Shares predicted,
      @Nullable Shares measured,
      long bytesToMove,
      @Nullable Double coverage) {
    public static final String PROPOSED = "Proposed";

    static Plan of(String name, CachePlanStatus status) {
      return new Plan(
          name,
          status.phase(),
          status.reason(),
          Shares.of(status.before().reads()),
          Shares.of(status.predicted().reads()),
          status.measured() == null ? null : Shares.of(status.measured().reads()),
          status.bytesToMove(),
          status.coveragePercent() == null ? null : status.coveragePercent() / 100.0);
    }
  }

  /** Summarises the fleet with that name, or every fleet if there is no name. */
  List<FleetSummary> summaries(Optional<String> fleet);

  /** Lists the latest plans of the named fleet or of every fleet, oldest first. */
  List<Plan> plans(Optional<String> fleet);

  void approve(Plan plan);

  /**
   * Makes one of a fleet's ports reachable from this machine. The name may be left out only if
   * there is exactly one fleet.
   *
   * @param localPort the local port to use if a port has to be forwarded, or 0 for any
   */
  PortTunnel open(Optional<String> fleet, PortTunnel.Target to, int localPort);
}
