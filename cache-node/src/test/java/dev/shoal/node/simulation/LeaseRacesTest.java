package dev.shoal.node.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.cache.v1.BeginWriteRequest;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.KeyMessage;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class LeaseRacesTest extends RaceScenario {
  private final String key = keyHomedAt("a");

  @Test
  void aFillUnderItsLeaseIsReadLocallyAndRemotely() {
    assertThat(await(at("b").fill(key, fillLease("b", key), "v1"))).isTrue();

    assertThat(readWithLease("b", key).getOutcome()).isEqualTo(Outcome.OUTCOME_LOCAL);
    assertThat(readWithLease("c", key).getOutcome()).isEqualTo(Outcome.OUTCOME_REMOTE);
    pass(50);
    assertThat(readWithLease("c", key).getOutcome()).isEqualTo(Outcome.OUTCOME_LOCAL);
  }

  @Test
  void aWriteThroughReachesTheFormerHolders() {
    await(at("b").set(key, "v1"));

    assertThat(await(at("c").endWrite(key, await(at("c").beginWrite(key)), "v2"))).isTrue();

    pass(50);
    assertThat(storedAt("b", key)).isEqualTo("v2");
  }

  @Test
  @Tag("C1")
  void aFillLoadedBeforeAWriteIsRefused() {
    long fill = fillLease("b", key);
    await(at("c").endWrite(key, await(at("c").beginWrite(key)), null));

    assertThat(await(at("b").fill(key, fill, "v1"))).isFalse();
    assertMissesEverywhere(key);
  }

  @Test
  @Tag("C2")
  void noFillLeaseIsGrantedUnderAWriteLease() {
    await(at("b").set(key, "v1"));
    await(at("c").beginWrite(key));

    GetResult result = readWithLease("b", key);

    assertThat(result.getOutcome()).isEqualTo(Outcome.OUTCOME_MISS);
    assertThat(result.getLease()).isZero();
    assertThat(await(at("b").set(key, "v1"))).isFalse();
    assertMissesEverywhere(key);
  }

  @Test
  @Tag("C4")
  void aDeadWritersKeyIsGoneAndUsableOnceItsLeaseEnds() {
    await(at("b").set(key, "v1"));
    await(at("c").beginWrite(key));

    pass(10_500);

    assertMissesEverywhere(key);
    assertThat(await(at("b").fill(key, fillLease("b", key), "v2"))).isTrue();
  }

  @Test
  @Tag("C5")
  void theOldValueStaysOutWhileACommitIsInDoubt() {
    await(at("b").set(key, "v1"));
    long lease = await(at("c").beginWrite(key));

    for (int second = 0; second < 25; second += 5) {
      pass(5000);
      assertThat(await(at("c").renewWrite(key, lease))).isTrue();
      assertThat(readWithLease("b", key).getLease()).isZero();
      assertMissesEverywhere(key);
    }
  }

  @Test
  @Tag("C6")
  void overlappingWritersHideTheKeyUntilBothEndAndLeaveItDeleted() {
    long first = await(at("b").beginWrite(key));
    long second = await(at("c").beginWrite(key));

    assertThat(await(at("b").endWrite(key, first, "v1"))).isFalse();
    assertThat(await(at("b").endWrite(key, first, "v1"))).isFalse();
    assertThat(readWithLease("a", key).getLease()).isZero();
    assertThat(await(at("c").endWrite(key, second, "v2"))).isFalse();

    assertMissesEverywhere(key);
    assertThat(readWithLease("a", key).getLease()).isNotZero();
  }

  @Test
  @Tag("C7")
  void leasesSurviveMemoryPressure() {
    long fill = fillLease("b", key);
    long write = await(at("b").beginWrite("written"));

    for (int i = 0; i < 2000; i++) {
      await(at(i % 2 == 0 ? "a" : "b").set("filler:" + i, "x"));
    }

    assertThat(await(at("b").fill(key, fill + 1, "v0"))).isFalse();
    assertThat(await(at("b").fill(key, fill, "v1"))).isTrue();
    assertThat(await(at("b").endWrite("written", write, "v1"))).isTrue();
  }

  @Test
  @Tag("C7")
  void aFillWhoseLeaseHasExpiredIsRefused() {
    long fill = fillLease("b", key);
    pass(11_000);

    assertThat(await(at("b").fill(key, fill, "v1"))).isFalse();
  }

  @Test
  @Tag("C14")
  void aRestartedHomeRefusesTheTokensOfItsFormerLife() {
    fleet = fleetOf(1, Consistency.CONSISTENCY_STRONG, 64);
    long fill = fillLease("a", key);
    long write = await(at("a").beginWrite("written"));
    fleet.start("a");
    fleet.settle();
    pass(12_000);
    fillLease("a", key);
    await(at("a").beginWrite("written"));

    assertThat(await(at("a").fill(key, fill, "v1"))).isFalse();
    assertThat(await(at("a").renewWrite("written", write))).isFalse();
    assertThat(await(at("a").endWrite("written", write, "v1"))).isFalse();
  }

  @Test
  @Tag("C18")
  void aWaiterDoesNotGetALoadThatBeganBeforeAFinishedWrite() {
    long early = fillLease("b", key);
    assertThat(readWithLease("a", key).getOutcome()).isEqualTo(Outcome.OUTCOME_FILLING);
    await(at("c").delete(key));

    await(at("b").fill(key, early, "v1"));

    GetResult waiter = readWithLease("a", key);
    assertThat(waiter.getOutcome()).isEqualTo(Outcome.OUTCOME_MISS);
    assertThat(waiter.getLease()).isNotZero().isNotEqualTo(early);
  }

  @Test
  @Tag("C19")
  void aFillThatIsGivenUpPassesTheLeaseToTheNextCaller() {
    await(at("b").fill(key, fillLease("b", key), null));

    assertThat(await(at("c").fill(key, fillLease("c", key), "v1"))).isTrue();
  }

  @Test
  void ofAThousandMissesOnOneKeyOneGetsTheLease() {
    List<CompletableFuture<GetResult>> herd =
        IntStream.range(0, 1000)
            .mapToObj(i -> at(Character.toString('a' + i % 3)).get(key, true))
            .toList();

    List<GetResult> results = herd.stream().map(this::await).toList();

    assertThat(results).filteredOn(result -> result.getLease() != 0).hasSize(1);
    assertThat(results).filteredOn(it -> it.getOutcome() == Outcome.OUTCOME_FILLING).hasSize(999);
  }

  @Test
  void aReaderThatGaveUpWaitingIsNotLeftHoldingTheFillLease() {
    await(at("b").set(key, "v1"));
    Held invalidation = hold("b", KeyMessage::hasInvalidate);
    CompletableFuture<Boolean> delete = at("c").delete(key);
    invalidation.awaitOne();
    assertThat(readWithLease("c", key).getLease()).isZero();

    invalidation.release();
    await(delete);

    assertThat(readWithLease("a", key).getLease()).isNotZero();
  }

  @Test
  @Tag("H14")
  void aBeginWriteThatFailsForOneKeyEndsItsOtherLeases() {
    String reachable = keyHomedAt("b");
    String silent = keyHomedAt("c");
    hold("c", KeyMessage::hasWrite);

    var begun =
        fleet
            .node("b")
            .cache
            .beginWrite(
                BeginWriteRequest.newBuilder()
                    .addKeys(SingleKeyCalls.bytes(reachable))
                    .addKeys(SingleKeyCalls.bytes(silent))
                    .build());
    until(begun::isDone);
    pass(50);

    assertThat(begun).isCompletedExceptionally();
    assertThat(readWithLease("a", reachable).getLease()).isNotZero();
  }
}
