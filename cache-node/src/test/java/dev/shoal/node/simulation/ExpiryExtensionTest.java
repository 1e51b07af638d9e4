package dev.shoal.node.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.cache.v1.Value;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.protocol.values.RedisValueFlags;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A swap that only lengthens an expiry changes the copies where they are. */
class ExpiryExtensionTest extends RaceScenario {
  private static final int SOON = (int) SimulatedNode.EPOCH_SECOND + 30;
  private static final int LATER = SOON + 1000;

  private final String key = keyHomedAt("c");

  @BeforeEach
  void copyToTwoNodes() {
    await(at("a").set(key, expiring("old", SOON)));
    copyTo("b", key);
  }

  @ParameterizedTest
  @ValueSource(ints = {LATER, 0})
  void noHolderIsEverWithoutItsCopy(int expiresAt) {
    CompletableFuture<Boolean> swap = swapAt("a", expiring("old", expiresAt));

    until(() -> {
      assertThat(Arrays.asList(storedAt("a", key), storedAt("b", key))).containsOnly("old");
      return swap.isDone();
    });

    assertThat(swap.join()).isTrue();
    pass(60_000);
    for (String node : List.of("a", "b")) {
      GetResult read = await(at(node).get(key, false));
      assertThat(read.getOutcome()).isEqualTo(Outcome.OUTCOME_LOCAL);
      assertThat(read.getValue().getExpiresAt()).isEqualTo(expiresAt);
    }
  }

  @Test
  void anExpiryInMillisecondsIsExtendedWithinItsSecond() {
    Value early =
        expiring("old", SOON).toBuilder().setFlags(RedisValueFlags.of(false, 900)).build();
    Value later = early.toBuilder().setFlags(RedisValueFlags.of(false, 100)).build();
    await(at("a").set(key, early));
    copyTo("b", key);

    await(swapAt("a", later));

    GetResult read = await(at("b").get(key, false));
    assertThat(read.getOutcome()).isEqualTo(Outcome.OUTCOME_LOCAL);
    assertThat(read.getValue()).isEqualTo(later);
  }

  @Test
  void itCountsAsAWriteForAValueThatWasLoadedBeforeIt() {
    pass(5000);
    await(swapAt("a", expiring("old", SOON)));
    await(at("b").discard(key));

    GetResult miss = readWithLease("b", key);

    assertThat(miss.getLease()).isNotZero();
    assertThat(Duration.ofNanos(miss.getUnchangedNanos())).isLessThan(Duration.ofSeconds(1));
  }

  @Test
  void aLaterWriteInvalidatesTheExtendedCopies() {
    await(swapAt("a", expiring("old", LATER)));

    await(at("c").delete(key));

    assertMissesEverywhere(key);
  }

  @Test
  void anExtensionThatArrivesAgainLeavesANewerValueAlone() {
    Held extensions = hold("b", KeyMessage::hasInvalidate);
    CompletableFuture<Boolean> swap = swapAt("a", expiring("old", LATER));
    extensions.awaitOne();
    fleet.wiretap = (from, to, envelope) -> envelope;
    await(swap);
    await(at("b").set(key, expiring("new", SOON)));

    extensions.release();

    assertThat(await(at("b").get(key, false)).getValue()).isEqualTo(expiring("new", SOON));
  }

  @Test
  void otherDataOtherFlagsOrAShorterExpiryReplaceTheCopies() {
    fleet.rewriteMessages(message -> {
      assertThat(message.getWrite().hasExtension()).isFalse();
      return message;
    });

    for (Value next :
        List.of(
            expiring("new", LATER),
            expiring("new", SOON),
            expiring("new", LATER).toBuilder().setFlags(7).build())) {
      assertThat(await(swapAt("a", next))).isTrue();
      assertThat(await(at("b").get(key, false)).getValue()).isEqualTo(next);
    }
  }

  @Test
  void itWorksWithAHomeOfTheFirstRelease() {
    fleet.rewriteMessages(it ->
        it.hasWrite()
            ? it.toBuilder().setWrite(it.getWrite().toBuilder().clearExtension()).build()
            : it);

    assertThat(await(swapAt("a", expiring("old", LATER)))).isTrue();

    assertThat(await(at("b").get(key, false)).getValue()).isEqualTo(expiring("old", LATER));
  }

  @Test
  void itWorksWithAHolderOfTheFirstRelease() {
    fleet.wiretap =
        (from, to, envelope) -> {
          Envelope.Builder seen = envelope.toBuilder();
          seen.getMessagesBuilderList().stream()
              .filter(it -> to.equals("b") && it.hasInvalidate())
              .forEach(it -> it.getInvalidateBuilder().clearExtension().clearExtendedVersion());
          return seen.build();
        };

    assertThat(await(swapAt("a", expiring("old", LATER)))).isTrue();

    assertThat(storedAt("b", key)).isNull();
    assertThat(await(at("b").get(key, false)).getValue()).isEqualTo(expiring("old", LATER));
  }

  @Test
  void randomHistoriesNoticeAHolderThatKeepsItsOldExpiry() {
    Stream<String> violations =
        SeededSimulationRuns.violations(
            Consistency.CONSISTENCY_STRONG,
            60,
            trial ->
                trial.fleet.rewriteMessages(message -> {
                  KeyMessage.Builder forged = message.toBuilder();
                  if (message.getInvalidate().hasExtension()) {
                    var extension = forged.getInvalidateBuilder().getExtensionBuilder();
                    extension.setExpiresAt(extension.getExpiresAt() - 1);
                  }
                  return forged.build();
                }));

    assertThat(violations.anyMatch(it -> it.contains("had been lengthened"))).isTrue();
  }

  private CompletableFuture<Boolean> swapAt(String node, Value value) {
    return at(node).compareAndSet(key, await(at(node).get(key, false)).getVersion(), value);
  }

  private static Value expiring(String data, int expiresAt) {
    return SingleKeyCalls.value(data).toBuilder().setExpiresAt(expiresAt).build();
  }
}
