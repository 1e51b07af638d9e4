package dev.shoal.operator.status;

import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.operator.rollout.FleetPod;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** CoresPinned, from what the nodes themselves report. */
final class CorePinning {
  private CorePinning() {}

  static Verdict verdict(Observation seen) {
    if (seen.spec().node().cores() == null) {
      return new Verdict(
          Verdict.CORES_PINNED,
          false,
          "NoCoresRequested",
          "Each node runs one unpinned loop. Set spec.node.cores to give it whole CPUs.");
    }
    List<FleetPod> pods = seen.rollout().current();
    long reporting = reports(seen, pods).count();
    if (reporting == 0 || reporting < seen.fleet().wanted()) {
      return new Verdict(
          Verdict.CORES_PINNED,
          false,
          unpinned(seen, pods)
              .orElse(new Finding("WaitingForPods", "Not every node has reported yet.")));
    }
    Optional<Finding> unpinned = unpinned(seen, pods);
    return new Verdict(
        Verdict.CORES_PINNED,
        unpinned.isEmpty(),
        unpinned.orElse(
            new Finding("Pinned", "Every node's loops are pinned to exclusive cores.")));
  }

  /** What the first of these pods that is not pinned says about it. */
  static Optional<Finding> unpinned(Observation seen, List<FleetPod> pods) {
    return reports(seen, pods)
        .filter(node -> !node.getPinning().getPinned())
        .findFirst()
        .map(node ->
            new Finding(
                node.getPinning().getReason(),
                node.getName() + ": " + node.getPinning().getMessage()));
  }

  private static Stream<NodeStatus> reports(Observation seen, List<FleetPod> pods) {
    return pods.stream()
        .flatMap(pod -> seen.control().map(control -> control.nodes().get(pod.name())).stream());
  }
}
