package dev.shoal.control;

import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.routing.ViewQueries;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * Decides which members to remove from the view, and when they may rejoin. Removing a healthy
 * member by mistake costs cache hits but cannot cause a stale read, because {@link ViewFence} makes
 * the new homes wait until the removed member has stopped acting.
 */
final class FailureDetector {
  private static final long FIRST_BAN_NANOS = TimeUnit.SECONDS.toNanos(5);
  private static final long MAX_BAN_NANOS = TimeUnit.MINUTES.toNanos(5);

  /**
   * Keeps a removed node from rejoining for a time that doubles with each removal. A node that
   * fleet control can reach but its peers cannot would otherwise join and be removed in a loop.
   */
  private record Ban(long untilNanos, long lengthNanos) {}

  private final NodeStatusTable statuses;
  private final PeerCutDetector cuts;
  private final Map<Long, Ban> bans = new HashMap<>();

  FailureDetector(NodeStatusTable statuses) {
    this.statuses = statuses;
    cuts = new PeerCutDetector(statuses);
  }

  /**
   * Returns the members to remove although their processes may still run: each is unreachable or
   * not serving, and every witness reports that it has gone silent. If there is none, it is one end
   * of a cut between two members, if there is such a cut.
   */
  List<Member> suspects(View view, long now) {
    List<Member> voters =
        ViewQueries.voters(view).stream().filter(it -> !statuses.isGone(it)).toList();
    long unheard = voters.stream().filter(it -> statuses.statusOf(it).isEmpty()).count();
    if (unheard >= ViewQueries.majority(view)) {
      // A majority that fleet control cannot reach may still be serving on its own. It would never
      // learn of a new view, so it could not be fenced. Remove nobody.
      return List.of();
    }
    List<NodeStatus> witnesses = witnesses(voters);
    List<Member> silent =
        voters.stream()
            .filter(member ->
                isUnreachableOrNotServing(member, now) && isSilentToAll(member, witnesses))
            .toList();
    return silent.isEmpty() ? cuts.memberToRemove(voters, now).stream().toList() : silent;
  }

  void ban(Member member, long now) {
    bans.values().removeIf(ban -> now - ban.untilNanos() > MAX_BAN_NANOS);
    Ban last = bans.get(member.getIncarnation());
    long length = last == null ? FIRST_BAN_NANOS : Math.min(2 * last.lengthNanos(), MAX_BAN_NANOS);
    bans.put(member.getIncarnation(), new Ban(now + length, length));
  }

  boolean isBanned(NodeStatus node, long now) {
    Ban ban = bans.get(node.getIncarnation());
    return ban != null && now < ban.untilNanos();
  }

  /**
   * Returns the members whose reports of silent peers are believed: all that serve or, if none
   * does, a single member around which the fleet is rebuilt.
   */
  private List<NodeStatus> witnesses(List<Member> voters) {
    List<NodeStatus> answering =
        voters.stream()
            .filter(member -> statuses.isAnswering(member.getName()))
            // Active members sort first. A fleet that was rebuilt around a draining member would
            // soon have no member left.
            .sorted(Comparator.comparing(Member::getState))
            .flatMap(member -> statuses.statusOf(member).stream())
            .toList();
    List<NodeStatus> serving = answering.stream().filter(NodeStatus::getServing).toList();
    return serving.isEmpty() ? answering.stream().limit(1).toList() : serving;
  }

  private boolean isUnreachableOrNotServing(Member member, long now) {
    return statuses.isUnreachable(member, now)
        || statuses.statusOf(member).filter(status -> !status.getServing()).isPresent();
  }

  private static boolean isSilentToAll(Member member, List<NodeStatus> witnesses) {
    return !witnesses.isEmpty()
        && witnesses.stream().allMatch(it -> it.getSilentMembersList().contains(member.getId()));
  }
}
