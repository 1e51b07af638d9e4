package dev.shoal.node.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.cache.v1.GetResult;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.ViewQueries;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** A fleet of the nodes a, b and c with no random faults, and helpers to stage one race in it. */
abstract class RaceScenario {
  SimulatedFleet fleet = fleetOf(3, Consistency.CONSISTENCY_STRONG, 64);

  /** Messages taken off the network, to be delivered when a test chooses. */
  final class Held {
    private final List<Runnable> deliveries = new ArrayList<>();

    void awaitOne() {
      assertThat(fleet.timeline.runUntil(() -> !deliveries.isEmpty(), Duration.ofSeconds(20)))
          .as("a message was held")
          .isTrue();
    }

    int count() {
      return deliveries.size();
    }

    /** Delivers one of the messages, and goes on holding the others. */
    void deliver(int index) {
      deliveries.get(index).run();
    }

    void release() {
      fleet.wiretap = (from, to, envelope) -> envelope;
      deliveries.forEach(Runnable::run);
      pass(100);
    }
  }

  static SimulatedFleet fleetOf(int size, Consistency consistency, int items) {
    return SimulatedFleet.of(size, consistency, SimulatedFleet.layout(items, 4 * items), 1);
  }

  SingleKeyCalls at(String node) {
    return new SingleKeyCalls(fleet.node(node).cache);
  }

  <T> T await(CompletableFuture<T> result) {
    return fleet.await(result);
  }

  /** The value, or null for a miss. */
  String read(String node, String key) {
    return SingleKeyCalls.text(await(at(node).get(key, false)));
  }

  GetResult readWithLease(String node, String key) {
    return await(at(node).get(key, true));
  }

  long fillLease(String node, String key) {
    long lease = readWithLease(node, key).getLease();
    assertThat(lease).as("a fill lease").isNotZero();
    return lease;
  }

  /** Reads the value at the node, and waits until the node has a copy of it. */
  void copyTo(String node, String key) {
    read(node, key);
    pass(50);
    assertThat(storedAt(node, key)).as("the copy at %s", node).isNotNull();
  }

  /** Reads the node's memory directly, as a client with shared memory would. */
  String storedAt(String name, String key) {
    var node = fleet.node(name).node;
    long hash = WireHashes.ofKey(SingleKeyCalls.bytes(key));
    var copy =
        node.store()
            .partition(node.store().partitionOf(hash))
            .read(hash, SingleKeyCalls.bytes(key), node.now());
    return copy == null ? null : copy.value().getData().toStringUtf8();
  }

  void assertMissesEverywhere(String key) {
    for (SimulatedNode node : fleet.nodes()) {
      assertThat(read(node.name, key)).as("%s at %s", key, node.name).isNull();
    }
  }

  void pass(long millis) {
    fleet.timeline.runFor(Duration.ofMillis(millis));
  }

  void until(BooleanSupplier condition) {
    assertThat(fleet.timeline.runUntil(condition, Duration.ofMinutes(1))).isTrue();
  }

  String homeOf(String key) {
    var view = fleet.control.status().view();
    int slot = WireHashes.slotOf(WireHashes.ofKey(SingleKeyCalls.bytes(key)));
    int home = ViewQueries.bySlot(view)[slot].getHome();
    return view.getMembersList().stream()
        .filter(it -> it.getId() == home)
        .findAny()
        .orElseThrow()
        .getName();
  }

  String keyHomedAt(String node) {
    return IntStream.range(0, 1000)
        .mapToObj(i -> "key:" + i)
        .filter(key -> homeOf(key).equals(node))
        .findFirst()
        .orElseThrow();
  }

  /** From now on, holds back the matching messages that are sent to the node. */
  Held hold(String node, Predicate<KeyMessage> kind) {
    return hold(node, kind, UnaryOperator.identity());
  }

  /** Holds back the matching messages, and changes each envelope when it is delivered. */
  Held hold(String node, Predicate<KeyMessage> kind, UnaryOperator<Envelope> change) {
    Held held = new Held();
    fleet.wiretap =
        (from, to, envelope) -> {
          if (!to.equals(node) || envelope.getMessagesList().stream().noneMatch(kind)) {
            return envelope;
          }
          held.deliveries.add(() -> fleet.deliver(to, change.apply(only(kind, envelope))));
          return only(kind.negate(), envelope);
        };
    return held;
  }

  private static Envelope only(Predicate<KeyMessage> kind, Envelope envelope) {
    List<KeyMessage> kept = envelope.getMessagesList().stream().filter(kind).toList();
    return envelope.toBuilder().clearMessages().addAllMessages(kept).build();
  }
}
