package dev.shoal.node.simulation;

import static dev.shoal.node.simulation.EventQueue.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shoal.control.MemoryFleetStore;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.View;
import dev.shoal.fleet.v1.Written;
import dev.shoal.node.holder.KeyWrite;
import dev.shoal.protocol.hashing.WireHashes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ViewChangesTest extends RaceScenario {
  private final String key = keyHomedAt("a");

  @Test
  @Tag("C11")
  void aWriteLeaseMovesWithItsSlot() {
    long lease = await(at("b").beginWrite(key));

    fleet.unwanted.add("a");
    fleet.settle();

    assertThat(homeOf(key)).isNotEqualTo("a");
    assertThat(readWithLease("c", key).getLease()).isZero();
    assertThat(await(at("b").endWrite(key, lease, "v1"))).isTrue();
  }

  @Test
  @Tag("C11")
  void theWriteLeasesOfADeadHomeAreWaitedOut() {
    await(at("b").beginWrite(key));
    long leaseEnd = fleet.timeline.now() + 10 * SECOND;

    fleet.remove("a");

    while (readWithLease("c", key).getLease() == 0) {
      pass(100);
      assertThat(fleet.timeline.now()).isLessThan(leaseEnd + 10 * SECOND);
    }
    assertThat(fleet.timeline.now()).isGreaterThan(leaseEnd);
  }

  @Test
  @Tag("C12")
  void aNodeThatWasPausedAndRemovedNeverServesWhatItHeld() {
    await(at("a").set(key, "v1"));
    fleet.node("a").pause(30 * SECOND);
    until(() -> !homeOf(key).equals("a"));
    pass(5000);

    await(at("b").delete(key));

    for (int i = 0; i < 450; i++) {
      assertThat(storedAt("a", key)).isNull();
      pass(100);
    }
    fleet.settle();
    assertMissesEverywhere(key);
  }

  @Test
  @Tag("C13")
  void aSlotThatComesBackDoesNotBringItsOldCopyBack() {
    fleet = fleetOf(1, Consistency.CONSISTENCY_STRONG, 64);
    fleet.start("b");
    fleet.settle();
    String moved = keyHomedAt("b");
    await(at("a").set(moved, "v1"));
    hold("a", KeyMessage::hasInvalidate);

    await(at("b").delete(moved));
    fleet.unwanted.add("b");
    fleet.settle();

    assertThat(homeOf(moved)).isEqualTo("a");
    assertMissesEverywhere(moved);
  }

  @Test
  @Tag("C13")
  void anUnacknowledgedInvalidationMovesWithItsSlot() {
    await(at("b").set(key, "v1"));
    hold("b", KeyMessage::hasInvalidate);
    fleet.unwanted.add("a");
    CompletableFuture<Boolean> delete = at("c").delete(key);

    until(() -> !homeOf(key).equals("a"));
    assertThat(delete).isNotDone();
    await(delete);

    assertThat(storedAt("b", key)).isNull();
    fleet.settle();
    assertMissesEverywhere(key);
  }

  @Test
  @Tag("C16")
  void twoOperatorsNeverPublishTwoViewsWithOneNumber() {
    Map<Integer, View> seen = new HashMap<>();
    fleet.tamperWithOrders =
        orders -> {
          if (orders.hasView()) {
            View first = seen.computeIfAbsent(orders.getView().getNumber(), it -> orders.getView());
            assertThat(orders.getView()).isEqualTo(first);
          }
          return orders;
        };
    new SimulatedControl(fleet).executor.pause(100 * EventQueue.MILLI);

    for (String name : List.of("d", "e", "a")) {
      fleet.start(name);
      fleet.settle();
    }

    assertThat(seen).hasSizeGreaterThan(5);
  }

  @Test
  @Tag("C17")
  void whileNoNodeActsAsTheHomeReadsMissAndWritesFailInTime() {
    fleet = fleetOf(2, Consistency.CONSISTENCY_STRONG, 64);
    String moving = keyHomedAt("a");
    Held contents = hold("b", KeyMessage::hasSlotContents);
    fleet.unwanted.add("a");
    contents.awaitOne();
    long start = fleet.timeline.now();

    assertMissesEverywhere(moving);
    assertThatThrownBy(() -> await(at("a").set(moving, "v1"))).hasMessageContaining("UNAVAILABLE");
    assertThat(fleet.timeline.now() - start).isLessThan(8 * SECOND);

    contents.release();
    fleet.settle();
    assertThat(await(at("b").set(moving, "v1"))).isTrue();
  }

  @Test
  @Tag("C22")
  void aSaturatedNodeTakesANewViewAndIsNotTakenForDead() {
    int id = fleet.node("a").id();
    fleet.node("a").partitions.forEach(executor -> executor.pause(20 * SECOND));

    fleet.start("d");
    pass(3000);

    assertThat(fleet.node("a").node.view().memberNamed("d")).isNotNull();
    fleet.settle();
    assertThat(fleet.node("a").id()).isEqualTo(id);
    assertThat(fleet.control.status().view().getLastFailure()).isZero();
  }

  @Test
  void afterACrashOnlyWhatTheNodeHeldOrWasHomeToMisses() {
    String elsewhere = keyHomedAt("b");
    await(at("c").set(elsewhere, "v1"));
    await(at("c").set(key, "v1"));
    long crash = fleet.timeline.now();

    fleet.node("a").crash();

    while (await(at("b").delete(key).handle((existed, failure) -> failure != null))) {
      assertThat(read("b", elsewhere)).isEqualTo("v1");
    }
    assertThat(fleet.timeline.now() - crash).isLessThan(10 * SECOND);
    assertThat(await(at("b").set(key, "v2"))).isFalse();
    pass(11_000);
    assertThat(await(at("b").set(key, "v2"))).isTrue();
    assertThat(storedAt("c", elsewhere)).isEqualTo("v1");
  }

  @Test
  @Tag("K1")
  void shrinkingFromFiveToOneLosesNoValueAndFailsNoWrite() {
    fleet = fleetOf(5, Consistency.CONSISTENCY_STRONG, 2048);
    for (int i = 0; i < 1000; i++) {
      await(at(Character.toString('a' + i % 5)).set("key:" + i, "v" + i));
    }
    List<CompletableFuture<Boolean>> writes = new ArrayList<>();
    fleet.timeline.every(
        10 * EventQueue.MILLI,
        () -> writes.size() < 500,
        () -> writes.add(at("a").set("busy:" + writes.size(), "v1")));

    fleet.unwanted.addAll(List.of("b", "c", "d", "e"));
    fleet.settle();
    List.of("b", "c", "d", "e").forEach(fleet::remove);
    pass(6000);

    assertThat(writes).hasSize(500).allMatch(this::await);
    for (int i = 0; i < 1000; i++) {
      assertThat(read("a", "key:" + i)).isEqualTo("v" + i);
    }
    assertThat(fleet.control.status().view().getLastFailure()).isZero();
  }

  @Test
  void growingKeepsEveryCopy() {
    for (int i = 0; i < 40; i++) {
      await(at("a").set("key:" + i, "v1"));
    }

    fleet.start("d");
    fleet.settle();
    pass(5000);

    for (int i = 0; i < 40; i++) {
      assertThat(storedAt("a", "key:" + i)).isEqualTo("v1");
    }
  }

  @ParameterizedTest
  @Tag("K1")
  @ValueSource(ints = {0, 1000, 1700, 2200})
  void aDrainLosesNoCopyWhileAHomeOrAnHeirIsSlow(int pauseMillis) {
    for (int seed = 0; seed < 12; seed++) {
      fleet =
          SimulatedFleet.of(
              3, Consistency.CONSISTENCY_STRONG, SimulatedFleet.layout(128, 512), seed);
      List<String> keys = IntStream.range(0, 30).mapToObj(i -> "key" + i).toList();
      keys.forEach(it -> await(at("c").set(it, it)));

      fleet.unwanted.addAll(List.of("b", "c"));
      until(() -> !fleet.node("c").node.view().isActive());
      pass(seed % 3 * 10L);
      fleet
          .node(seed % 2 == 0 ? "a" : "b")
          .partitions
          .forEach(it -> it.pause(pauseMillis * EventQueue.MILLI));
      pass(seed * 40L);
      fleet.unwanted.remove("b");
      fleet.settle();
      fleet.remove("c");
      fleet.unwanted.add("b");
      fleet.settle();

      assertThat(keys).as("seed %d", seed).allMatch(it -> it.equals(read("a", it)));
    }
  }

  @Test
  @Tag("K1")
  void aDrainLosesNoCopyToAnHeirThatCannotTakeAllSlotsWithinALease() {
    fleet =
        SimulatedFleet.of(2, Consistency.CONSISTENCY_STRONG, SimulatedFleet.layout(128, 512), 1);
    List<String> keys = IntStream.range(0, 60).mapToObj(i -> "key" + i).toList();
    keys.forEach(it -> await(at("b").set(it, it)));

    fleet.unwanted.add("b");
    for (int pause = 0; pause < 100; pause++) {
      fleet.node("a").partitions.forEach(it -> it.pause(400 * EventQueue.MILLI));
      pass(401);
    }

    assertThat(fleet.control.status().mayStop("b")).isTrue();
    assertThat(keys).allMatch(it -> it.equals(read("a", it)));
  }

  @Test
  @Tag("K2")
  void aDrainThatIsCalledOffEndsWithTheNodeHomeToItsShareAgain() {
    fleet.unwanted.add("c");
    until(() -> !fleet.node("c").node.view().isActive());

    fleet.unwanted.clear();
    fleet.settle();

    assertThat(await(at("c").set(keyHomedAt("c"), "v1"))).isTrue();
  }

  @Test
  @Tag("K3")
  void aFleetWhoseNodesAllRestartFormsAgainEmpty() {
    await(at("b").set(key, "v1"));

    List.of("a", "b", "c").forEach(fleet::start);
    fleet.settle();
    pass(11_000);

    assertMissesEverywhere(key);
    assertThat(await(at("b").set(key, "v2"))).isTrue();
  }

  @Test
  @Tag("K4")
  void aFleetComesBackFromNoNodes() {
    fleet.unwanted.addAll(List.of("a", "b", "c"));
    until(() -> fleet.control.status().mayStop("a") && fleet.control.status().mayStop("c"));
    List.of("a", "b", "c").forEach(fleet::remove);
    pass(1000);

    fleet.start("a");
    fleet.settle();
    pass(11_000);

    assertThat(await(at("a").set(key, "v1"))).isTrue();
  }

  @Test
  void anOperatorThatCannotReachTheFleetChangesNothing() {
    View before = fleet.control.status().view();

    fleet.network.cut(SimulatedControl.NAME, "a", 60 * SECOND);
    pass(20_000);
    fleet.network.cut(SimulatedControl.NAME, "b", 60 * SECOND);
    pass(20_000);

    assertThat(fleet.control.status().view()).isEqualTo(before);
  }

  @Test
  void withNoOperatorAMajorityServesAllButADeadNodesSlots() {
    String living = keyHomedAt("b");
    fleet.control.executor.end();
    fleet.node("a").crash();

    pass(600_000);

    assertThat(await(at("c").set(living, "v1"))).isTrue();
    assertThat(read("b", living)).isEqualTo("v1");
    assertThat(read("b", key)).isNull();
    assertThatThrownBy(() -> await(at("b").delete(key))).hasMessageContaining("UNAVAILABLE");
  }

  @Test
  void aLostStoredViewIsRebuiltFromTheNodesAndCostsNoCopy() {
    await(at("b").set(key, "v1"));
    View before = fleet.control.status().view();

    fleet.store = new MemoryFleetStore();
    fleet.restartControl();
    fleet.settle();

    assertThat(fleet.control.status().view()).isEqualTo(before);
    assertThat(read("c", key)).isEqualTo("v1");
  }

  @Test
  void aSteadyFleetWritesNothingToItsStore() {
    pass(2000);
    var stored = fleet.store.load();

    pass(60_000);

    assertThat(fleet.store.load()).isEqualTo(stored);
  }

  @Test
  void aLostStoredViewDoesNotLetANewNodeStartASecondFleet() {
    fleet.store = new MemoryFleetStore();
    fleet.restartControl();
    List.of("a", "b", "c")
        .forEach(name -> fleet.network.cut(SimulatedControl.NAME, name, 20 * SECOND));
    fleet.start("d");

    pass(19_000);
    assertThat(fleet.node("d").node.view().isMember()).isFalse();

    fleet.settle();
    assertThat(fleet.control.status().view().getMembersCount()).isEqualTo(4);
  }

  @Test
  void aThreadThatStallsMidTurnWhileItsSlotFailsOverInstallsNothing() {
    SimulatedNode stalled = fleet.node("a");
    long hash = WireHashes.ofKey(SingleKeyCalls.bytes(key));
    int slot = WireHashes.slotOf(hash);
    int formerId = stalled.id();
    CompletableFuture<Written> outcome = new CompletableFuture<>();

    stalled.node.operate(
        stalled.node.store().partitionOf(hash),
        1,
        holder -> {
          // Time passes within the task, so this partition alone stands still.
          fleet.isolate("a", 8 * SECOND);
          until(() ->
              stalled.id() > formerId
                  && stalled.node.store().leases().isLive(slot, stalled.clock.nanos()));
          holder.write(
              hash,
              KeyWrite.set(SingleKeyCalls.bytes(key), SingleKeyCalls.value("v1")),
              outcome::complete);
        });
    pass(1);

    assertThat(homeOf(key)).isNotEqualTo("a");
    assertThat(outcome).isDone();
    assertThat(storedAt("a", key)).isNull();
  }
}
