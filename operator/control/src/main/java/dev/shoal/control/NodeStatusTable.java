package dev.shoal.control;

import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.routing.ViewQueries;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;

/** What control has lately heard from each candidate. */
final class NodeStatusTable {
  private static final long UNREACHABLE_AFTER = TimeUnit.SECONDS.toNanos(3);
  private static final long GIVE_UP_AFTER = TimeUnit.SECONDS.toNanos(30);

  private final Map<String, CandidateNode> candidates = new TreeMap<>();
  private final Map<String, NodeStatus> answers = new TreeMap<>();
  private final Map<String, Long> failingSince = new HashMap<>();

  /** Forgets what was heard from processes that are no longer listed, or have moved. */
  void list(List<CandidateNode> listed) {
    Map<String, CandidateNode> before = new HashMap<>(candidates);
    candidates.clear();
    listed.forEach(candidate -> candidates.put(candidate.name(), candidate));
    before.values().stream().filter(old -> !isListed(old)).forEach(this::forget);
  }

  void answered(CandidateNode asked, NodeStatus status) {
    if (isListed(asked)) {
      answers.put(asked.name(), status);
      failingSince.remove(asked.name());
    }
  }

  void failed(CandidateNode asked, long askedAt, long now) {
    if (isListed(asked)) {
      long since = failingSince.computeIfAbsent(asked.name(), name -> askedAt);
      if (now - since >= UNREACHABLE_AFTER) {
        answers.remove(asked.name());
      }
    }
  }

  void forgetAnswers() {
    answers.clear();
  }

  /** The latest status of each candidate that is not unreachable, by name. */
  Map<String, NodeStatus> answers() {
    return answers;
  }

  Optional<CandidateNode> candidate(String name) {
    return Optional.ofNullable(candidates.get(name));
  }

  /** Whether the last call to the candidate was answered. */
  boolean isAnswering(String name) {
    return answers.containsKey(name) && !failingSince.containsKey(name);
  }

  boolean allHaveBeenAsked() {
    return candidates.keySet().stream()
        .allMatch(name -> answers.containsKey(name) || failingSince.containsKey(name));
  }

  /** Whether every candidate has answered, or has long failed to. */
  boolean allHaveHadTime(long now) {
    return candidates.keySet().stream()
        .allMatch(name ->
            answers.containsKey(name)
                || now - failingSince.getOrDefault(name, now) >= GIVE_UP_AFTER);
  }

  /** The latest status of this very incarnation. */
  Optional<NodeStatus> statusOf(Member member) {
    return Optional.ofNullable(answers.get(member.getName()))
        .filter(status -> status.getIncarnation() == member.getIncarnation());
  }

  /** Whether calls to the member have been failing for some seconds, which proves nothing. */
  boolean isUnreachable(Member member, long now) {
    Long since = failingSince.get(member.getName());
    return since != null && now - since >= UNREACHABLE_AFTER;
  }

  /** Whether the member's process has ended: it is not listed, or another answers in its place. */
  boolean isGone(Member member) {
    NodeStatus status = answers.get(member.getName());
    return !candidates.containsKey(member.getName())
        || (status != null && status.getIncarnation() != member.getIncarnation());
  }

  /** Whether every member has installed the view, serves, and has no slot in transit. */
  boolean isSettled(View view) {
    return view.getSlotsCount() > 0
        && ViewQueries.voters(view).stream()
            .allMatch(member -> statusOf(member).filter(it -> isSettled(it, view)).isPresent());
  }

  private static boolean isSettled(NodeStatus status, View view) {
    return status.getViewNumber() == view.getNumber() && status.getSettled() && status.getServing();
  }

  private boolean isListed(CandidateNode asked) {
    CandidateNode listed = candidates.get(asked.name());
    return listed != null && listed.grpcAddress().equals(asked.grpcAddress());
  }

  private void forget(CandidateNode candidate) {
    answers.remove(candidate.name());
    failingSince.remove(candidate.name());
  }
}
