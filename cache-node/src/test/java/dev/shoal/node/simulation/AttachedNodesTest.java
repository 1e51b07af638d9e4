package dev.shoal.node.simulation;

import static dev.shoal.node.simulation.EventQueue.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.cache.v1.Outcome;
import dev.shoal.fleet.v1.AttachedPool;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.Invalidation;
import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.routing.AttachedNodes;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class AttachedNodesTest extends AttachedScenario {
  @Test
  void aValueIsReadFromTheSamePoolAndFromAnotherAndIsThenHeldLocally() {
    await(at(BLUE).set("key", "one"));

    for (String reader : List.of(OTHER_BLUE, GREEN, "a")) {
      assertThat(await(at(reader).get("key", false)).getOutcome())
          .isEqualTo(Outcome.OUTCOME_REMOTE);
      pass(50);
      assertThat(storedAt(reader, "key")).isEqualTo("one");
    }
    await(at(OTHER_BLUE).set("key", "two"));
    assertThat(storedAt(GREEN, "key")).isNull();
    pass(50);
    assertThat(storedAt(BLUE, "key")).isEqualTo("two");
  }

  @Test
  void aLostNodeIsNoFailoverAndAWriteWaitsOutOneLease() {
    await(at(GREEN).set("key", "one"));
    View before = view();
    long start = fleet.timeline.now();

    fleet.unlisted.add(GREEN);
    fleet.isolate(GREEN, 60 * SECOND);
    await(at(BLUE).set("key", "two"));

    assertThat(storedAt(GREEN, "key")).isNull();
    assertThat(fleet.timeline.now() - start).isBetween(2 * SECOND, 7 * SECOND / 2);
    assertThat(AttachedNodes.all(view())).hasSize(2);
    assertThat(view().getSlotsList()).isEqualTo(before.getSlotsList());
    assertThat(view().getLastFailure()).isZero();
  }

  @Test
  void attachedNodesAreNoMajority() {
    fleet.control.executor.end();
    fleet.node("b").crash();
    fleet.node("c").crash();
    pass(5000);

    assertThat(fleet.node("a").node.isServing()).isFalse();
    assertThat(fleet.node(BLUE).node.isServing()).isFalse();
  }

  @Test
  void aWriteLeaseFromAnAttachedNodeIsNotBelieved() {
    String key = keyHomedAt("a");
    fleet.wiretap =
        (from, to, envelope) ->
            envelope.getMessagesList().stream().anyMatch(KeyMessage::hasWritten)
                ? envelope.toBuilder().setFrom(fleet.node(GREEN).id()).build()
                : envelope;

    CompletableFuture<Long> lease = at("b").beginWrite(key);
    pass(7000);

    assertThat(lease).isCompletedExceptionally();
  }

  @Test
  void aLeavingNodeHandsItsLastCopiesToTheMembersWithRoom() {
    for (int i = 0; i < 200; i++) {
      await(at("a").set("filler:" + i, "value"));
    }
    for (int i = 0; i < 30; i++) {
      await(at(GREEN).set("key:" + i, "value"));
    }
    pass(1000);

    fleet.unwanted.add(GREEN);
    fleet.settle();
    fleet.remove(GREEN);

    for (int i = 0; i < 30; i++) {
      assertThat(storedAt("a", "key:" + i)).isNull();
      assertThat(read(BLUE, "key:" + i)).isEqualTo("value");
    }
  }

  @Test
  void aReplacementGetsTheSeatOfTheNodeThatLeftAndAnUnclaimedSeatIsFilled() {
    fleet.start("blue/2");
    fleet.settle();
    String seat = seatOf(BLUE);
    fleet.remove(BLUE);
    pass(20_000);
    fleet.start("blue/3");
    fleet.settle();
    assertThat(seatOf("blue/3")).isEqualTo(seat);

    fleet.remove("blue/3");
    pass(70_000);
    assertThat(List.of(seatOf(OTHER_BLUE), seatOf("blue/2")))
        .containsExactlyInAnyOrder("seat 0", "seat 1");
  }

  @Test
  void changesInAnotherPoolReachNeitherANodeNorTheVersions() {
    int number = fleet.node(GREEN).node.view().number();
    await(at("a").set("key", "one"));
    long version = await(at("a").get("key", false)).getVersion();

    fleet.start("blue/2");
    fleet.settle();
    await(at("a").set("key", "two"));

    assertThat(fleet.node(GREEN).node.view().number())
        .isEqualTo(number)
        .isLessThan(view().getNumber());
    assertThat(await(at("a").get("key", false)).getVersion()).isEqualTo(version + 1);
  }

  @Test
  void aHomeFailsOverAsSoonWhileAttachedNodesComeAndGo() {
    fleet.timeline.every(300 * EventQueue.MILLI, () -> true, () -> fleet.start(GREEN));
    pass(3000);
    long start = fleet.timeline.now();
    fleet.isolate("c", 60 * SECOND);

    until(() -> view().getFencedThrough() > 0);

    assertThat(fleet.timeline.now() - start).isLessThan(13 * SECOND / 2);
  }

  @Test
  void withZonesPreferredPoolsSplitAndAReadGoesToAHolderInTheSameZone() {
    fleet.zones.putAll(Map.of(BLUE, "east", OTHER_BLUE, "west", GREEN, "west"));
    fleet.preferOwnZone = true;
    pass(3000);
    await(at(BLUE).set("key", "one"));
    copyTo(OTHER_BLUE, "key");

    Held peeks = hold(OTHER_BLUE, KeyMessage::hasPeek);
    at(GREEN).get("key", false);
    peeks.awaitOne();

    assertThat(view().getPoolsList())
        .extracting(AttachedPool::getZone)
        .containsExactlyInAnyOrder("east", "west", "west");
  }

  @Test
  void snapshotModeHasNoAttachedNodes() {
    fleet.consistency = Consistency.CONSISTENCY_SNAPSHOT;
    fleet.scheme = Invalidation.INVALIDATION_EAGER;
    MEMBERS.forEach(fleet::start);

    until(() -> !fleet.node(BLUE).node.view().isMember());

    assertThat(view().getPoolsList()).isEmpty();
  }

  private String seatOf(String name) {
    return fleet.node(name).node.view().nameInPlans();
  }
}
