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

  /** {@code notes} are what else is worth knowing, a line each. */
  record Standing(
      String name,
      boolean ready,
      int replicas,
      int serving,
      @Nullable String plan,
      @Nullable Shares reads,
      List<String> notes) {}

  record Plan(
      String name,
      String phase,
      String reason,
      Shares before,
      Shares predicted,
      @Nullable Shares measured,
      long bytesToMove) {
    public static final String PROPOSED = "Proposed";

    static Plan of(String name, CachePlanStatus status) {
      return new Plan(
          name,
          status.phase(),
          status.reason(),
          Shares.of(status.before().reads()),
          Shares.of(status.predicted().reads()),
          status.measured() == null ? null : Shares.of(status.measured().reads()),
          status.bytesToMove());
    }
  }

  /** Of the fleet with that name, or of all. */
  List<Standing> standings(Optional<String> fleet);

  /** Oldest first. */
  List<Plan> plans(Optional<String> fleet);

  void approve(Plan plan);

  /**
   * Without a name there must be just one fleet.
   *
   * @param localPort the port that the door should have where there is a choice, or 0 for any
   */
  PortTunnel open(Optional<String> fleet, PortTunnel.To to, int localPort);
}
