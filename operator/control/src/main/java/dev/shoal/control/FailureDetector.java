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
 * Decides which members to put out of the view, and when they may return. A wrong guess costs hits
 * and never safety, which is the {@link ViewFence}'s job.
 */
final class FailureDetector {
  private static final long FIRST_BAN = TimeUnit.SECONDS.toNanos(5);
  private static final long LONGEST_BAN = TimeUnit.MINUTES.toNanos(5);

  /** A node that control can reach and its peers cannot would otherwise join and fail in a loop. */
  private record Ban(long until, long length) {}

  private final NodeStatusTable sightings;
  private final Map<Long, Ban> bans = new HashMap<>();

  FailureDetector(NodeStatusTable sightings) {
    this.sightings = sightings;
  }

  /** The members that may still run but that neither control nor their peers can work with. */
  List<Member> suspects(View view, long now) {
    List<Member> voters =
        ViewQueries.voters(view).stream().filter(it -> !sightings.isGone(it)).toList();
    long unheard = voters.stream().filter(it -> sightings.statusOf(it).isEmpty()).count();
    if (unheard >= ViewQueries.majority(view)) {
      // They could be serving happily without us, and no fence could ever stop them.
      return List.of();
    }
    List<NodeStatus> witnesses = witnesses(voters);
    return voters.stream()
        .filter(member -> isAiling(member, now) && isSilentToAll(member, witnesses))
        .toList();
  }

  void ban(Member member, long now) {
    bans.values().removeIf(ban -> now - ban.until() > LONGEST_BAN);
    Ban last = bans.get(member.getIncarnation());
    long length = last == null ? FIRST_BAN : Math.min(2 * last.length(), LONGEST_BAN);
    bans.put(member.getIncarnation(), new Ban(now + length, length));
  }

  boolean isBanned(NodeStatus node, long now) {
    Ban ban = bans.get(node.getIncarnation());
    return ban != null && now < ban.until();
  }

  /** Those that serve, or where nobody does, one member to rebuild the fleet around. */
  private List<NodeStatus> witnesses(List<Member> voters) {
    List<NodeStatus> answering =
        voters.stream()
            .filter(member -> sightings.isAnswering(member.getName()))
            // A fleet that was rebuilt around a member that is leaving would have nobody left.
            .sorted(Comparator.comparing(Member::getState))
            .flatMap(member -> sightings.statusOf(member).stream())
            .toList();
    List<NodeStatus> serving = answering.stream().filter(NodeStatus::getServing).toList();
    return serving.isEmpty() ? answering.stream().limit(1).toList() : serving;
  }

  private boolean isAiling(Member member, long now) {
    return sightings.isUnreachable(member, now)
        || sightings.statusOf(member).filter(status -> !status.getServing()).isPresent();
  }

  private static boolean isSilentToAll(Member member, List<NodeStatus> witnesses) {
    return !witnesses.isEmpty()
        && witnesses.stream().allMatch(it -> it.getSilentMembersList().contains(member.getId()));
  }
}
