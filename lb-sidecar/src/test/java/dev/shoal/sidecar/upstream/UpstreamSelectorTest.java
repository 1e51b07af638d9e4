package dev.shoal.sidecar.upstream;

import static dev.shoal.sidecar.SampleFleets.member;
import static dev.shoal.sidecar.SampleFleets.plan;
import static dev.shoal.sidecar.SampleFleets.view;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.net.HostAndPort;
import dev.shoal.fleet.v1.HttpRules;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.MemberState;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.sidecar.SampleFleets;
import dev.shoal.sidecar.fleet.FleetRoutingState;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class UpstreamSelectorTest {
  private static final long PAGE = WireHashes.ofRequestType("/page");
  private static final HostAndPort APPLICATION = HostAndPort.fromString("localhost:8080");

  private final Member[] members =
      Stream.of("a", "b", "c", "d").map(n -> member(n, n + ":1", n + ":2")).toArray(Member[]::new);
  private long now;
  private final UpstreamSelector upstreams = new UpstreamSelector("d", APPLICATION, () -> now);

  @Test
  @Tag("P5")
  void healthChecksAreNotHeededWhileMostMembersFailThem() {
    HttpRules checked = HttpRules.newBuilder().setHealthCheckPath("/healthz").build();
    upstreams.update(
        new FleetRoutingState(
            view(1, members).toBuilder().setHttpRules(checked).build(),
            plan(1, "/page", "a", "b", "c")));

    checkFailing("a", "b");
    assertThat(attempt(PAGE, AttemptOutcome.ANSWERED).name()).isEqualTo("a");
    checkFailing("a", "b", "d");
    assertThat(attempt(PAGE, AttemptOutcome.ANSWERED).name()).isEqualTo("c");
    checkFailing("a", "b", "d");
    assertThat(attempt(PAGE, AttemptOutcome.ANSWERED).name()).isEqualTo("a");
  }

  @Test
  void requestsKeepToTheOwnMembersZoneOnRequestUntilAllThereAreOverloaded() {
    View.Builder view = view(1, members).toBuilder();
    view.getMembersBuilder(0).setZone("far");
    view.getMembersBuilder(2).setZone("near");
    view.getMembersBuilder(3).setZone("near");
    PlanTable toA = plan(1, "/page", "a");
    upstreams.update(new FleetRoutingState(view.build(), toA).seenFrom("d", "far"));
    assertThat(attempt(PAGE, AttemptOutcome.ANSWERED).name()).isEqualTo("a");

    view.getHttpRulesBuilder().setPreferOwnZone(true);
    FleetRoutingState preferring = new FleetRoutingState(view.build(), toA);
    upstreams.update(preferring.seenFrom("d", "far"));

    for (int i = 0; i < 2 * UpstreamSelector.MAX_IN_FLIGHT_IN_ZONE; i++) {
      assertThat(upstreams.acquire(PAGE, List.of())).extracting(Upstream::name).isIn("c", "d");
    }
    assertThat(attempt(PAGE, AttemptOutcome.ANSWERED).name()).isEqualTo("a");
    assertThat(preferring.seenFrom("", "far").preferredZone()).isEqualTo("far");
  }

  private void checkFailing(String... names) {
    upstreams
        .dueForCheck()
        .forEach(one -> upstreams.recordCheck(one, !List.of(names).contains(one.name())));
  }

  @Test
  void aMemberThatIsWarmingUpGetsPartOfItsShare() {
    UpstreamSelector two = new UpstreamSelector("", null, () -> 0);
    Member cold =
        SampleFleets.member("cold", "", "cold:1").toBuilder().setWithheldPercent(75).build();
    two.update(
        new FleetRoutingState(
            SampleFleets.view(1, cold, SampleFleets.member("warm", "", "warm:1")), PlanTable.NONE));

    int taken = 0;
    for (int page = 0; page < 4000; page++) {
      Upstream chosen = two.acquire(WireHashes.ofRequestType("/" + page), List.of());
      two.release(chosen);
      taken += chosen.name().equals("cold") ? 1 : 0;
    }

    assertThat(taken).as("a quarter of its half, or of what spills to it").isBetween(400, 1100);
  }

  @Test
  void theOwnMemberAndAFleetWithoutApplicationsMeanTheApplicationBesideIt() {
    upstreams.update(new FleetRoutingState(view(1, member("a", "a:1", "")), plan(1, "/page", "a")));
    assertThat(attempt(PAGE, AttemptOutcome.ANSWERED).address()).isEqualTo(APPLICATION);

    upstreams.update(new FleetRoutingState(view(2, members), plan(2, "/page", "d")));
    assertThat(attempt(PAGE, AttemptOutcome.ANSWERED).address()).isEqualTo(APPLICATION);
  }

  @Test
  void aDrainingMemberGetsNothing() {
    members[0] = members[0].toBuilder().setState(MemberState.MEMBER_STATE_DRAINING).build();
    join();

    assertThat(attempt(PAGE, AttemptOutcome.ANSWERED).name()).isEqualTo("b");
  }

  @Test
  void anUnreachableMemberIsLeftAloneForLongerEachTime() {
    join();
    attempt(PAGE, AttemptOutcome.UNREACHABLE);
    assertThat(attempt(PAGE, AttemptOutcome.ANSWERED).name()).isEqualTo("b");

    now += Duration.ofSeconds(1).toNanos();
    assertThat(attempt(PAGE, AttemptOutcome.UNREACHABLE).name()).isEqualTo("a");
    now += Duration.ofSeconds(1).toNanos();
    assertThat(attempt(PAGE, AttemptOutcome.ANSWERED).name()).isEqualTo("b");
    now += Duration.ofSeconds(1).toNanos();
    assertThat(attempt(PAGE, AttemptOutcome.ANSWERED).name()).isEqualTo("a");
  }

  @Test
  @Tag("P5")
  void whenAllFailTogetherOnlyHalfAreEjectedAndRetriesAreFew() {
    join();
    int retries = 0;
    for (int i = 0; i < 1000; i++) {
      attempt(WireHashes.mix(i), AttemptOutcome.FAILED);
      retries += upstreams.tryRetry() ? 1 : 0;
    }

    assertThat(upstreams.preference(PAGE))
        .filteredOn(UpstreamSelector.UpstreamStatus::ejected)
        .hasSize(2);
    assertThat(retries).isBetween(200, 250);
  }

  @Test
  void requestsBeyondWhatMayBeInFlightAreShed() {
    Upstream only = upstreams.acquire(PAGE, List.of());
    IntStream.range(1, UpstreamSelector.MAX_IN_FLIGHT)
        .forEach(i -> upstreams.acquire(PAGE, List.of()));
    assertThat(upstreams.acquire(PAGE, List.of())).isNull();

    upstreams.release(only);
    assertThat(upstreams.acquire(PAGE, List.of())).isSameAs(only);
  }

  private void join() {
    upstreams.update(new FleetRoutingState(view(1, members), plan(1, "/page", "a", "b")));
  }

  private Upstream attempt(long requestType, AttemptOutcome outcome) {
    Upstream upstream = upstreams.acquire(requestType, List.of());
    upstreams.record(upstream, outcome);
    upstreams.release(upstream);
    return upstream;
  }
}
