package dev.shoal.control;

import static java.util.Objects.requireNonNull;

import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.routing.AttachedNodes;
import dev.shoal.protocol.routing.LeaseTimes;
import dev.shoal.protocol.routing.ViewQueries;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;

/**
 * The latest answer of each candidate node to fleet control, and how long calls to it have been
 * failing.
 */
final class NodeStatusTable {
  private static final long UNREACHABLE_TIMEOUT_NANOS = TimeUnit.SECONDS.toNanos(3);
  private static final long FIRST_ANSWER_TIMEOUT_NANOS = TimeUnit.SECONDS.toNanos(30);

  private final Map<String, CandidateNode> candidates = new TreeMap<>();
  private final Map<String, NodeStatus> answers = new TreeMap<>();
  private final Map<String, Long> answeredAtNanos = new HashMap<>();
  private final Map<String, Long> failingSinceNanos = new HashMap<>();

  /**
   * Replaces the list of candidates, and forgets the answers of those that are no longer listed or
   * have a new address.
   */
  void setCandidates(List<CandidateNode> listed) {
    Map<String, CandidateNode> before = new HashMap<>(candidates);
    candidates.clear();
    listed.forEach(candidate -> candidates.put(candidate.name(), candidate));
    before.values().stream().filter(old -> !isListed(old)).forEach(this::forget);
  }

  void answered(CandidateNode asked, NodeStatus status, long now) {
    if (isListed(asked)) {
      answers.put(asked.name(), status);
      answeredAtNanos.put(asked.name(), now);
      failingSinceNanos.remove(asked.name());
    }
  }

  void failed(CandidateNode asked, long askedAt, long now) {
    if (isListed(asked)) {
      long since = failingSinceNanos.computeIfAbsent(asked.name(), name -> askedAt);
      if (now - since >= UNREACHABLE_TIMEOUT_NANOS) {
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
    return answers.containsKey(name) && !failingSinceNanos.containsKey(name);
  }

  boolean allHaveBeenAsked() {
    return candidates.keySet().stream()
        .allMatch(name -> answers.containsKey(name) || failingSinceNanos.containsKey(name));
  }

  /**
   * Whether every candidate has answered, or has been failing for so long that it is no longer
   * waited for.
   */
  boolean allAnsweredOrTimedOut(long now) {
    return candidates.keySet().stream()
        .allMatch(name ->
            answers.containsKey(name)
                || now - failingSinceNanos.getOrDefault(name, now) >= FIRST_ANSWER_TIMEOUT_NANOS);
  }

  /**
   * Returns the member's latest status, unless it came from another incarnation (a restarted
   * process with the same name).
   */
  Optional<NodeStatus> statusOf(Member member) {
    return Optional.ofNullable(answers.get(member.getName()))
        .filter(status -> status.getIncarnation() == member.getIncarnation());
  }

  /**
   * Whether calls to the member have been failing for some seconds. That does not prove that it has
   * stopped: it may still serve clients and peers.
   */
  boolean isUnreachable(Member member, long now) {
    return failingNanos(member, now) >= UNREACHABLE_TIMEOUT_NANOS;
  }

  /** Returns for how long calls to the member have been failing, or 0. */
  long failingNanos(Member member, long now) {
    return now - failingSinceNanos.getOrDefault(member.getName(), now);
  }

  boolean hasAnsweredWithin(String name, long nanos, long now) {
    Long answeredAt = answeredAtNanos.get(name);
    return answeredAt != null && now - answeredAt < nanos;
  }

  /**
   * Whether the member's process is known to have ended: it is no longer a candidate, or another
   * incarnation answers under its name.
   */
  boolean isGone(Member member) {
    NodeStatus status = answers.get(member.getName());
    return !candidates.containsKey(member.getName())
        || (status != null && status.getIncarnation() != member.getIncarnation());
  }

  /**
   * Returns a time by which the member's process had certainly ended: when the one that now answers
   * at its address began. A deleted pod gives no such time, as it may have been deleted by force.
   */
  OptionalLong endedBy(Member member) {
    NodeStatus successor = answers.get(member.getName());
    return successor != null
            && successor.getIncarnation() != member.getIncarnation()
            && candidate(member.getName())
                .filter(it -> it.grpcAddress().equals(member.getGrpcAddress()))
                .isPresent()
        ? OptionalLong.of(timeOf(successor, successor.getAges().getUptimeNanos()))
        : OptionalLong.empty();
  }

  /** Turns an age in a node's latest status into a time here that is no earlier than the event. */
  long timeOf(NodeStatus status, long ageNanos) {
    return requireNonNull(answeredAtNanos.get(status.getName())) - LeaseTimes.atMost(ageNanos);
  }

  /**
   * Whether every member has installed the view, serves, and has no slot in transit. A change to
   * the attached nodes alone need not have arrived.
   */
  boolean isSettled(View view) {
    return view.getSlotsCount() > 0
        && ViewQueries.voters(view).stream()
            .allMatch(member -> statusOf(member).filter(it -> isSettled(it, view)).isPresent());
  }

  boolean hasReachedMajority(View view) {
    return ViewQueries.voters(view).stream()
            .filter(member ->
                statusOf(member).filter(it -> it.getViewNumber() == view.getNumber()).isPresent())
            .count()
        >= ViewQueries.majority(view);
  }

  private static boolean isSettled(NodeStatus status, View view) {
    return status.getViewNumber() >= AttachedNodes.lastFleetChange(view)
        && status.getViewNumber() <= view.getNumber()
        && status.getSettled()
        && status.getServing();
  }

  private boolean isListed(CandidateNode asked) {
    CandidateNode listed = candidates.get(asked.name());
    return listed != null && listed.grpcAddress().equals(asked.grpcAddress());
  }

  private void forget(CandidateNode candidate) {
    answers.remove(candidate.name());
    answeredAtNanos.remove(candidate.name());
    failingSinceNanos.remove(candidate.name());
  }
}
