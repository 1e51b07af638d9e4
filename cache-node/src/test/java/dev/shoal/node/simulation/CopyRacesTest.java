package dev.shoal.node.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.protocol.hashing.WireHashes;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CopyRacesTest extends RaceScenario {
  private final String key = keyHomedAt("a");

  @Test
  @Tag("C8")
  void aCopyThatItsInvalidationOvertookIsNotInstalled() {
    await(at("c").set(key, "v1"));
    Held registration = hold("b", KeyMessage::hasWritten);
    read("b", key);
    registration.awaitOne();

    await(at("c").delete(key));
    registration.release();

    assertMissesEverywhere(key);
  }

  @ParameterizedTest
  @CsvSource({"0, 1, 2", "0, 2, 1", "1, 0, 2", "1, 2, 0", "2, 0, 1", "2, 1, 0"})
  @Tag("C8")
  void anInvalidationReachesTheOpenClaimsOfAKeyInWhateverOrderOthersClosed(
      int first, int second, int third) {
    for (int closedBefore = 0; closedBefore < 3; closedBefore++) {
      Held answers = hold("b", KeyMessage::hasWritten);
      List<CompletableFuture<?>> writes = new ArrayList<>();
      for (int i = 1; i <= 3; i++) {
        writes.add(at("b").set(key, "v" + i));
        int sent = i;
        until(() -> answers.count() == sent);
      }
      int[] order = {first, second, third};
      for (int i = 0; i < order.length; i++) {
        if (i == closedBefore) {
          await(at("a").delete(key));
        }
        answers.deliver(order[i]);
        await(writes.get(order[i]));
      }
      assertThat(storedAt("b", key)).isNull();
      answers.release();
      assertMissesEverywhere(key);
    }
  }

  @Test
  @Tag("C9")
  void aCopyTakenWhileAWriteIsUnderWayIsNotKept() {
    await(at("c").set(key, "v1"));
    Held registration = hold("a", KeyMessage::hasRegister);
    assertThat(read("b", key)).isEqualTo("v1");
    registration.awaitOne();

    await(at("a").set(key, "v2"));
    registration.release();

    assertThat(storedAt("b", key)).isNull();
    assertThat(read("b", key)).isEqualTo("v2");
  }

  @Test
  @Tag("C10")
  void aDrainedCopyThatArrivesAfterADeleteDoesNotComeBack() {
    fleet = fleetOf(2, Consistency.CONSISTENCY_STRONG, 64);
    await(at("b").set(key, "v1"));
    Held parting = hold("a", KeyMessage::hasOffer);
    fleet.unwanted.add("b");
    parting.awaitOne();

    await(at("a").delete(key));
    parting.release();

    assertMissesEverywhere(key);
  }

  @Test
  void aLateDropDoesNotHideALaterCopyFromTheHome() {
    await(at("c").set(key, "v1"));
    copyTo("b", key);
    Held drop = hold("a", KeyMessage::hasDrop);
    for (int i = 0; i < 400; i++) {
      await(at("b").set("filler:" + i, "x"));
      read("b", "filler:" + i);
    }
    assertThat(storedAt("b", key)).isNull();
    copyTo("b", key);

    drop.release();
    await(at("c").delete(key));

    assertMissesEverywhere(key);
  }

  @Test
  @Tag("C15")
  void aWriteWaitsUntilACopyWhoseInvalidationIsLostHasLapsed() {
    await(at("b").set(key, "v1"));
    hold("b", KeyMessage::hasInvalidate);

    CompletableFuture<Boolean> delete = at("c").delete(key);
    pass(1500);
    assertThat(delete).isNotDone();
    await(delete);

    assertThat(storedAt("b", key)).isNull();
    pass(5000);
    assertMissesEverywhere(key);
  }

  @Test
  @Tag("C15")
  void inEventualModeAWriteDoesNotWaitAndTheCopyLapsesWithinThreeSeconds() {
    fleet = fleetOf(3, Consistency.CONSISTENCY_EVENTUAL, 64);
    await(at("b").set(key, "v1"));
    hold("b", KeyMessage::hasInvalidate);

    await(at("c").delete(key));
    assertThat(storedAt("b", key)).isEqualTo("v1");

    pass(3000);
    for (int i = 0; i < 100; i++) {
      assertThat(storedAt("b", key)).isNull();
      pass(100);
    }
  }

  @Test
  void aFullDirectoryInvalidatesTheCopiesThatItForgets() {
    fleet = SimulatedFleet.of(2, Consistency.CONSISTENCY_STRONG, SimulatedFleet.layout(256, 8), 1);
    for (int i = 0; i < 200; i++) {
      await(at("b").set("key:" + i, "v1"));
    }
    pass(50);

    assertThat(fleet.node("b").node.store().items()).isEqualTo(2 * 2 * 8);
  }

  @Test
  void aScanWaitsForACopyThatIsBeingAdopted() {
    String adopted = keyHomedAt("a");
    await(at("c").set(adopted, "v1"));
    Held registered = hold("b", KeyMessage::hasWritten);
    read("b", adopted);
    registered.awaitOne();
    CompletableFuture<Boolean> mayWalk = new CompletableFuture<>();
    var node = fleet.node("b").node;

    node.enqueue(
        node.store().partitionOf(WireHashes.ofKey(SingleKeyCalls.bytes(adopted))),
        holder -> holder.afterPresentClaims(() -> mayWalk.complete(true)));
    pass(50);
    assertThat(mayWalk).isNotDone();

    registered.release();
    assertThat(mayWalk).isDone();
    assertThat(storedAt("b", adopted)).isEqualTo("v1");
  }
}
