package dev.shoal.control;

import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.NodeStatus;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/**
 * Finds members that both serve but cannot hear each other. At each of them the other's slots miss
 * and refuse writes, so one is removed from the view, and the rest of the fleet is whole again.
 */
final class PeerCutDetector {
  /** A member that has just resumed from a pause is reported as silent for a moment longer. */
  private static final long CONFIRMATION_NANOS = TimeUnit.SECONDS.toNanos(1);

  private record Cut(int reporter, int silent) {}

  private final NodeStatusTable statuses;
  private final Map<Cut, Long> seenSinceNanos = new HashMap<>();

  PeerCutDetector(NodeStatusTable statuses) {
    this.statuses = statuses;
  }

  /** Returns the member that is at the end of the most cuts, and of several such the newest. */
  Optional<Member> memberToRemove(List<Member> voters, long now) {
    Set<Cut> cuts = reportedCuts(voters);
    seenSinceNanos.keySet().retainAll(cuts);
    Map<Integer, Integer> ends = new HashMap<>();
    for (Cut cut : cuts) {
      if (now - seenSinceNanos.computeIfAbsent(cut, first -> now) >= CONFIRMATION_NANOS) {
        ends.merge(cut.reporter(), 1, Integer::sum);
        ends.merge(cut.silent(), 1, Integer::sum);
      }
    }
    return voters.stream()
        .filter(member -> ends.containsKey(member.getId()))
        .max(
            Comparator.comparingInt((Member member) -> ends.getOrDefault(member.getId(), 0))
                .thenComparingInt(Member::getId));
  }

  private Set<Cut> reportedCuts(List<Member> voters) {
    Map<Integer, NodeStatus> serving = new HashMap<>();
    for (Member voter : voters) {
      statuses
          .statusOf(voter)
          .filter(status -> status.getServing() && statuses.isAnswering(voter.getName()))
          .ifPresent(status -> serving.put(voter.getId(), status));
    }
    Set<Cut> cuts = new HashSet<>();
    serving.forEach((reporter, status) ->
        status.getSilentMembersList().stream()
            .filter(serving::containsKey)
            .forEach(silent -> cuts.add(new Cut(reporter, silent))));
    return cuts;
  }
}
