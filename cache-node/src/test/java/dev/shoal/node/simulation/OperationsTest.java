package dev.shoal.node.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.InvalidateRequest;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.PlanTable;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class OperationsTest extends RaceScenario {
  private final String key = keyHomedAt("a");

  @Test
  void aValueExpiresAtEveryHolderAndCanThenBeFilled() {
    int inAMinute = (int) fleet.node("b").now().epochSecond() + 60;
    await(at("b").set(key, SingleKeyCalls.value("v1").toBuilder().setExpiresAt(inAMinute).build()));
    copyTo("a", key);
    copyTo("c", key);

    pass(58_000);
    assertThat(read("c", key)).isEqualTo("v1");
    pass(2000);

    assertThat(await(at("c").fill(key, fillLease("c", key), "v2"))).isTrue();
    assertThat(read("b", key)).isEqualTo("v2");
  }

  @Test
  void compareAndSetAppliesOnlyToTheVersionThatWasRead() {
    assertThat(await(at("b").compareAndSet(key, 0, "v1"))).isTrue();
    assertThat(await(at("c").compareAndSet(key, 0, "again"))).isFalse();
    long version = await(at("c").get(key, false)).getVersion();

    assertThat(await(at("c").compareAndSet(key, version, "v2"))).isTrue();
    assertThat(await(at("b").compareAndSet(key, version, "late"))).isFalse();

    assertThat(read("a", key)).isEqualTo("v2");
  }

  @Test
  void compareAndSetFailsRatherThanStoreUnderAWriteLease() {
    await(at("c").beginWrite(key));

    assertThatThrownBy(() -> await(at("b").compareAndSet(key, 0, "v1")))
        .hasMessageContaining("write lease");
  }

  @Test
  void invalidatingANamespaceDeletesItsKeysAndVoidsItsLeasesAndNoOthers() {
    for (int i = 0; i < 10; i++) {
      await(at("b").set("user:" + i, "v1"));
      await(at("b").set("item:" + i, "v1"));
    }
    copyTo("c", "user:1");
    long fill = fillLease("c", "user:loading");
    long write = await(at("c").beginWrite("user:writing"));

    await(at("a").invalidate("user"));

    assertThat(await(at("c").fill("user:loading", fill, "v1"))).isFalse();
    assertThat(await(at("c").endWrite("user:writing", write, "v1"))).isFalse();
    for (int i = 0; i < 10; i++) {
      assertMissesEverywhere("user:" + i);
      assertThat(read("a", "item:" + i)).isEqualTo("v1");
    }
  }

  @Test
  void invalidatingEverythingEmptiesEveryNode() {
    await(at("b").set("user:1", "v1"));
    await(at("c").set("plain", "v1"));

    await(
        fleet
            .node("a")
            .cache
            .invalidate(InvalidateRequest.newBuilder().setEverything(true).build()));

    assertThat(fleet.nodes()).allMatch(it -> it.node.store().items() == 0);
  }

  @Test
  void aWriterThatDoesNotReadAKeyHandsItsCopyToOneThatDoes() {
    await(at("b").set(key, "v1"));
    await(at("c").set(key, "v2"));
    pass(100);

    assertThat(storedAt("b", key)).isEqualTo("v2");
    assertThat(fleet.node("c").node.store().items()).isZero();
    assertThat(read("a", key)).isEqualTo("v2");
  }

  @Test
  void aPlannedHolderIsAskedBeforeTheHome() {
    await(at("b").set(key, "v1"));
    long hash = WireHashes.ofKey(SingleKeyCalls.bytes(key));
    PlanTable plan = PlanTable.builder(1, List.of("b")).place(hash, new int[] {0}).build();
    fleet.node("c").node.evictionPolicy().follow(plan);
    hold("a", message -> true);

    assertThat(read("c", key)).isEqualTo("v1");
  }

  @Test
  void whatAStrictPlanPlacesOnANodeOutlastsWhatItDoesNot() {
    fleet = fleetOf(2, Consistency.CONSISTENCY_STRONG, 32);
    PlanTable.Builder plan = PlanTable.builder(1, List.of("a", "b")).strict(true);
    for (int i = 0; i < 100; i++) {
      plan.place(WireHashes.ofKey(SingleKeyCalls.bytes("key:" + i)), new int[] {i < 10 ? 0 : 1});
    }
    fleet.node("a").node.evictionPolicy().follow(plan.build());

    for (int i = 0; i < 100; i++) {
      await(at("a").set("key:" + i, "v1"));
    }

    for (int i = 0; i < 10; i++) {
      assertThat(storedAt("a", "key:" + i)).isEqualTo("v1");
    }
  }

  @Test
  void readsThatHoldValuesWhileTheyWaitAreShedBeforeTheyFillTheHeap() {
    fleet = fleetOf(3, Consistency.CONSISTENCY_STRONG, 8192);
    await(at("b").set("large", "x".repeat(200_000)));
    hold("a", KeyMessage::hasLookup);
    GetRequest both =
        GetRequest.newBuilder()
            .addKeys(SingleKeyCalls.bytes("large"))
            .addKeys(SingleKeyCalls.bytes(key))
            .build();

    var reads = IntStream.range(0, 200).mapToObj(i -> fleet.node("b").cache.get(both)).toList();

    assertThat(reads.getFirst()).isNotDone();
    assertThatThrownBy(() -> reads.getLast().getNow(null)).hasMessageContaining("overloaded");
    pass(1000);
    assertThat(await(fleet.node("b").cache.get(both)).getResults(0).hasValue()).isTrue();
  }

  @Test
  void invalidationsAtOnceAreBounded() {
    var sweeps = IntStream.range(0, 17).mapToObj(i -> at("a").invalidate("user")).toList();

    assertThatThrownBy(() -> sweeps.getLast().getNow(null)).hasMessageContaining("overloaded");
  }
}
