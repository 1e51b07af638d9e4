package dev.shoal.control;

import static java.util.stream.Collectors.toSet;

import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.MemberState;
import dev.shoal.fleet.v1.View;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Raises a new member's share of requests in steps, so that its empty memory does not take a full
 * share at once. Each request that it takes leaves copies on it, so most reads stay local while it
 * fills.
 */
final class TrafficRamp {
  private static final int STEP_PERCENT = 25;
  private static final int STEPS = 3;

  private final NodeStatusTable statuses;
  private final Map<Integer, Long> steppedAtNanos = new HashMap<>();

  TrafficRamp(NodeStatusTable statuses) {
    this.statuses = statuses;
  }

  /**
   * Returns the members of the view that follows {@code view}, each with the percentage of its
   * requests that is withheld at this time. Nothing is withheld unless some member is warm enough
   * to take those requests.
   */
  List<Member> withRampedShares(List<Member> members, View view, Duration time, long now) {
    Set<Integer> known = view.getMembersList().stream().map(Member::getId).collect(toSet());
    steppedAtNanos.keySet().retainAll(known);
    List<Member> warm =
        members.stream()
            .filter(member -> known.contains(member.getId()) && isWarm(member))
            .toList();
    if (time.isZero() || warm.isEmpty()) {
      return members.stream().map(member -> withholding(member, 0)).toList();
    }
    boolean servesHttp = warm.stream().anyMatch(member -> !member.getHttpAddress().isEmpty());
    return members.stream()
        .map(member ->
            !known.contains(member.getId())
                ? withholding(member, STEPS * STEP_PERCENT)
                : servesHttp && member.getHttpAddress().isEmpty()
                    ? member
                    : stepped(member, time, now))
        .toList();
  }

  private boolean isWarm(Member member) {
    return member.getWithheldPercent() == 0
        && member.getState() == MemberState.MEMBER_STATE_ACTIVE
        && statuses.statusOf(member).filter(status -> status.getUsage().getItems() > 0).isPresent();
  }

  private Member stepped(Member member, Duration time, long now) {
    if (member.getWithheldPercent() == 0
        || now - steppedAtNanos.computeIfAbsent(member.getId(), _ -> now)
            < time.toNanos() / STEPS) {
      return member;
    }
    steppedAtNanos.put(member.getId(), now);
    return withholding(member, Math.max(0, member.getWithheldPercent() - STEP_PERCENT));
  }

  private static Member withholding(Member member, int percent) {
    return member.toBuilder().setWithheldPercent(percent).build();
  }
}
