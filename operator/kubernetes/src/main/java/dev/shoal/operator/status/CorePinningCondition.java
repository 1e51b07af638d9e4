package dev.shoal.operator.status;

import static java.util.stream.Collectors.joining;

import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.operator.rollout.FleetPod;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Computes the CoresPinned condition from what the nodes themselves report. */
final class CorePinningCondition {
  private static final int MAX_LISTED_NODES = 8;

  private static final String NUMA_ADVICE =
      " On a machine with several NUMA nodes, also set topologyManagerPolicy: single-numa-node and memoryManagerPolicy: Static.";

  private CorePinningCondition() {}

  static ConditionState of(ReconcileObservation seen) {
    if (seen.spec().node().cores() == null) {
      return new ConditionState(
          ConditionState.CORES_PINNED,
          false,
          "NoCoresRequested",
          "Each node runs one unpinned loop. Set spec.node.cores to give it whole CPUs.");
    }
    List<FleetPod> pods = seen.rollout().current();
    long reporting = reports(seen, pods).count();
    Optional<ConditionReason> unpinned = unpinned(seen, pods);
    if (unpinned.isPresent()) {
      return new ConditionState(ConditionState.CORES_PINNED, false, unpinned.get());
    }
    return reporting == 0 || reporting < seen.fleet().wanted()
        ? new ConditionState(
            ConditionState.CORES_PINNED,
            false,
            "WaitingForPods",
            "Not every node has reported yet.")
        : new ConditionState(ConditionState.CORES_PINNED, true, pinned(seen, pods));
  }

  /**
   * Lists the NUMA nodes that each cache node uses, and quotes the longest of their messages, which
   * has the most advice about the kubelet.
   */
  private static ConditionReason pinned(ReconcileObservation seen, List<FleetPod> pods) {
    NodeStatus mostDetailed =
        reports(seen, pods)
            .max(Comparator.comparingInt(node -> node.getPinning().getMessage().length()))
            .orElseThrow();
    String numa =
        reports(seen, pods)
            .limit(MAX_LISTED_NODES)
            .map(node -> node.getName() + " " + node.getPinning().getNumaNodesList())
            .collect(joining(", "));
    return new ConditionReason(
        "Pinned",
        "Every loop has an exclusive core. NUMA nodes in use: %s%s. %s: %s"
            .formatted(
                numa,
                pods.size() > MAX_LISTED_NODES ? ", and so on" : "",
                mostDetailed.getName(),
                mostDetailed.getPinning().getMessage()));
  }

  /** What the first of these pods that is not pinned says about it. */
  static Optional<ConditionReason> unpinned(ReconcileObservation seen, List<FleetPod> pods) {
    return reports(seen, pods)
        .filter(node -> !node.getPinning().getPinned())
        .findFirst()
        .map(node ->
            new ConditionReason(
                node.getPinning().getReason(),
                node.getName()
                    + ": "
                    + node.getPinning().getMessage()
                    + (node.getPinning().getReason().equals("CoresShared") ? NUMA_ADVICE : "")));
  }

  private static Stream<NodeStatus> reports(ReconcileObservation seen, List<FleetPod> pods) {
    return pods.stream()
        .flatMap(pod -> seen.control().map(control -> control.nodes().get(pod.name())).stream());
  }
}
