package dev.shoal.node.simulation;

import static dev.shoal.node.simulation.EventQueue.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.Grant;
import dev.shoal.fleet.v1.KeyMessage;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How long failures cost, on simulated time, and which copies survive them. */
class FailoverTimesTest extends RaceScenario {
  private final String key = keyHomedAt("a");

  @BeforeEach
  void letTheFleetAge() {
    pass(20_000);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aWriteOutlastsTheFailoverOfItsHome(boolean killed) {
    long start = fleet.timeline.now();
    if (killed) {
      fleet.node("a").crash();
    } else {
      fleet.isolate("a", 60 * SECOND);
    }

    assertThat(await(at("b").beginWrite(key))).isNotZero();

    assertThat(secondsSince(start)).isBetween(3.5, 5.3);
  }

  @Test
  void aRestartedHomesSlotsStoreOnceItsWriteLeasesHaveRunOut() {
    long start = fleet.timeline.now();

    List.of("a", "b", "c").forEach(fleet::start);

    awaitStorable(key, "v1");
    assertThat(secondsSince(start)).isBetween(9.7, 12.0);
  }

  @Test
  void aSecondFailureDoesNotDelayTheFirstOnesFence() {
    fleet = fleetOf(5, Consistency.CONSISTENCY_STRONG, 64);
    pass(20_000);
    long start = fleet.timeline.now();
    fleet.remove("a");
    pass(3000);
    int first = fleet.control.status().view().getLastFailure();

    fleet.remove("b");

    until(() -> fleet.control.status().view().getFencedThrough() >= first);
    assertThat(secondsSince(start)).isLessThan(5);
    assertThat(fleet.control.status().view().getLastFailure()).isGreaterThan(first);
  }

  @Test
  void aNewOperatorDoesNotWaitForLeasesThatEndedBeforeItStarted() {
    fleet.control.executor.end();
    fleet.start("a");
    pass(20_000);
    long start = fleet.timeline.now();

    fleet.restartControl();

    awaitStorable(key, "v1");
    assertThat(secondsSince(start)).isLessThan(3);
  }

  @Test
  void aPodThatIsDeletedByForceIsFencedAsIfItStillRan() {
    long start = fleet.timeline.now();

    fleet.remove("a");

    await(at("b").delete(key));
    assertThat(secondsSince(start)).isGreaterThan(3.6);
  }

  @Test
  void aPauseOfThreeSecondsCostsOnlyTheCopiesThatWereWritten() {
    List<String> keys = IntStream.range(0, 30).mapToObj(i -> "kept:" + i).toList();
    keys.forEach(it -> await(at("b").set(it, "v1")));
    await(at("b").set(key, "v1"));

    fleet.node("a").pause(3 * SECOND);
    await(at("c").delete(key));
    pass(1500);

    assertThat(keys).allMatch(it -> "v1".equals(storedAt("b", it)));
    assertThat(storedAt("b", key)).isNull();
    assertThat(fleet.control.status().view().getLastFailure()).isZero();
  }

  @Test
  void aHolderThatMissedAnInvalidationWhileLapsedLosesThatHomesCopies() {
    assertThat(copyAfterAMissedInvalidation(grant -> grant)).isNull();
  }

  @Test
  void withoutTheContinuityNumberThatCopyIsStale() {
    assertThat(copyAfterAMissedInvalidation(grant -> grant.setContinuity(1))).isEqualTo("v1");
  }

  @Test
  void withoutWithholdingTheLeaseThatCopyIsStale() {
    await(at("b").set(key, "v1"));
    hold("b", KeyMessage::hasInvalidate);
    await(at("c").delete(key));
    pass(1000);
    assertThat(storedAt("b", key)).isNull();

    rewriteGrants(grant -> grant.setLeaseNanos(3 * SECOND).setContinuity(1));
    pass(1000);

    assertThat(storedAt("b", key)).isEqualTo("v1");
  }

  @Test
  void besideAClientOfTheFirstReleaseNoCopySurvivesALapse() {
    await(at("b").set(key, "v1"));
    fleet.node("b").node.store().leases().endTermsAtEveryLapse();

    fleet.node("a").pause(3 * SECOND);
    pass(5000);

    assertThat(storedAt("b", key)).isNull();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aCutBetweenTwoNodesEndsWithOneOfThemPutOut(boolean bothWays) {
    long start = fleet.timeline.now();
    fleet.network.cut("a", "b", 60 * SECOND);
    fleet.network.cut("b", "a", bothWays ? 60 * SECOND : 0);
    String ofB = keyHomedAt("b");

    until(() -> !homeOf(ofB).equals("b"));
    await(at("a").delete(ofB));

    assertThat(secondsSince(start)).isLessThan(11);
    assertThat(homeOf(key)).isEqualTo("a");
    fleet.network.heal();
    fleet.settle();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void onlyTheTrueAgeOfAFailureKeepsItsWriteLeasesFromBeingFilledUnder(boolean forged) {
    await(at("b").beginWrite(key));
    fleet.tamperWithOrders =
        orders -> {
          var changed = orders.toBuilder();
          if (forged && orders.hasView()) {
            changed.getViewBuilder().getFailedHomesStoppedBuilder().setNanos(20 * SECOND);
          }
          return changed.build();
        };

    fleet.start("a");
    pass(9000);

    assertThat(readWithLease("c", key).getLease() != 0).isEqualTo(forged);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void onlyTheTrueTimeOfTheLastCalmKeepsANewOperatorFromFencingTooSoon(boolean forged) {
    fleet.remove("a");
    until(() -> !homeOf(key).equals("a"));
    int failure = fleet.control.status().view().getLastFailure();
    fleet.tamperWithStatus =
        status -> {
          var changed = status.toBuilder();
          if (forged) {
            changed.getAgesBuilder().getCalmBuilder().setNumber(failure).setNanos(20 * SECOND);
          }
          return changed.build();
        };
    pass(600);
    long start = fleet.timeline.now();

    fleet.restartControl();

    until(() -> fleet.control.status().view().getFencedThrough() >= failure);
    assertThat(secondsSince(start) < 3).isEqualTo(forged);
  }

  private String copyAfterAMissedInvalidation(UnaryOperator<Grant.Builder> forgery) {
    await(at("b").set(key, "v1"));
    hold("b", KeyMessage::hasInvalidate);
    await(at("c").delete(key));
    pass(4000);
    rewriteGrants(forgery);
    pass(3000);
    return storedAt("b", key);
  }

  private void rewriteGrants(UnaryOperator<Grant.Builder> forgery) {
    SimulatedFleet.Wiretap earlier = fleet.wiretap;
    fleet.wiretap =
        (from, to, envelope) ->
            envelope.hasGrant()
                ? envelope.toBuilder()
                    .setGrant(forgery.apply(envelope.getGrant().toBuilder()))
                    .build()
                : earlier.intercept(from, to, envelope);
  }

  private void awaitStorable(String stored, String value) {
    long start = fleet.timeline.now();
    while (!await(at("b").set(stored, value).exceptionally(unavailable -> false))) {
      pass(100);
      assertThat(secondsSince(start)).isLessThan(30);
    }
  }

  private double secondsSince(long start) {
    return (double) (fleet.timeline.now() - start) / SECOND;
  }
}
