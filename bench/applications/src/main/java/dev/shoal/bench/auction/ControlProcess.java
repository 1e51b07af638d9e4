package dev.shoal.bench.auction;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shoal.control.CandidateNode;
import dev.shoal.control.FleetDriver;
import dev.shoal.control.FleetStatus;
import dev.shoal.control.MemoryFleetStore;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.Counters;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.launcher.ControlPolicy;
import dev.shoal.runtime.tls.MutualTls;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Fleet control as a process of its own, so that its CPU time is counted. Each line of input is
 * answered with a {@link FleetProgress}.
 */
public final class ControlProcess {
  private static final Duration WINDOW = Duration.ofSeconds(20);

  /** Whether the fleet serves, the number of its plan, and its reads since it started. */
  record FleetProgress(boolean serving, int plan, long local, long remote, long missed) {
    static final FleetProgress UNKNOWN = new FleetProgress(false, 0, 0, 0, 0);

    static FleetProgress parse(String line) {
      long[] words = Stream.of(line.split(" ")).mapToLong(Long::parseLong).toArray();
      return new FleetProgress(words[0] == 1, (int) words[1], words[2], words[3], words[4]);
    }

    String line() {
      return "%d %d %d %d %d".formatted(serving ? 1 : 0, plan, local, remote, missed);
    }
  }

  private ControlProcess() {}

  /**
   * Takes the planning strategy, the certificate's folder and the analyzer's address, and then each
   * member's name, gRPC and HTTP address.
   */
  public static void main(String[] arguments) throws IOException {
    List<CandidateNode> members = new ArrayList<>();
    for (int i = 3; i < arguments.length; i += 3) {
      members.add(new CandidateNode(arguments[i], arguments[i + 1], arguments[i + 2], true));
    }
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    MutualTls tls = MutualTls.in(Path.of(arguments[1]));
    ControlPolicy policy =
        ControlPolicy.of(
            Consistency.CONSISTENCY_STRONG, ControlPolicy.planning(arguments[0], WINDOW));
    try (FleetDriver driver = new FleetDriver("auction", new MemoryFleetStore(), tls, () -> {})) {
      driver.update(policy.desiredFleet(members, arguments[2]));
      while (input.readLine() != null) {
        System.out.println(
            driver
                .status()
                .map(now -> progressOf(now, members))
                .orElse(FleetProgress.UNKNOWN)
                .line());
      }
    }
  }

  private static FleetProgress progressOf(FleetStatus status, List<CandidateNode> members) {
    List<Counters> counts = status.nodes().values().stream().map(NodeStatus::getCounters).toList();
    return new FleetProgress(
        status.settled() && members.stream().allMatch(member -> status.isServing(member.name())),
        status.appliedPlan().map(plan -> plan.getProposal().getNumber()).orElse(0),
        counts.stream().mapToLong(Counters::getLocalReads).sum(),
        counts.stream().mapToLong(Counters::getRemoteReads).sum(),
        counts.stream().mapToLong(Counters::getMissedReads).sum());
  }
}
