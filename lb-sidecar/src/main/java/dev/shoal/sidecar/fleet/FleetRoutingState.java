package dev.shoal.sidecar.fleet;

import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.routing.MissRatioSampling;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.protocol.routing.ViewQueries;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** What a sidecar knows of its fleet. */
public record FleetRoutingState(View view, PlanTable plan) {
  /** Before any node has answered. */
  public static final FleetRoutingState UNKNOWN =
      new FleetRoutingState(View.getDefaultInstance(), PlanTable.NONE);

  /** The members that may be sent requests. */
  public List<Member> active() {
    return ViewQueries.active(view);
  }

  /**
   * Whether a member takes a request type. One that is warming up takes a growing share of them,
   * and keeps those that it has, so that it fills with what it will go on to be asked for.
   */
  public static boolean takes(Member member, long requestType) {
    return member.getWithheldPercent() == 0
        || MissRatioSampling.rank(requestType) % 100 >= member.getWithheldPercent();
  }

  /** The fleet once a node has told of {@code heard}, or empty if that node is behind. */
  Optional<FleetRoutingState> hearing(View heard) {
    if (sharesANodeWith(heard)) {
      return heard.getNumber() < view.getNumber()
          ? Optional.empty()
          : Optional.of(new FleetRoutingState(heard, plan));
    }
    if (heard.getMembersCount() == 0 && heard.getNumber() < view.getNumber()) {
      return Optional.empty();
    }
    // A fleet that was deleted and made again numbers its views and plans from 1.
    return Optional.of(new FleetRoutingState(heard, PlanTable.NONE));
  }

  private boolean sharesANodeWith(View other) {
    Set<Long> known =
        view.getMembersList().stream().map(Member::getIncarnation).collect(Collectors.toSet());
    return other.getMembersList().stream().map(Member::getIncarnation).anyMatch(known::contains);
  }
}
