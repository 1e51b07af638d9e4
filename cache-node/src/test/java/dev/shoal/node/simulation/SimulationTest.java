package dev.shoal.node.simulation;

import static dev.shoal.fleet.v1.Consistency.CONSISTENCY_STRONG;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.Invalidated;
import dev.shoal.fleet.v1.KeyMessage;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Seeded histories under faults. {@code -Dshoal.histories=N} runs more of each mode, and {@code
 * -Dshoal.seed=S} starts from the seed that a failure printed.
 */
class SimulationTest {
  private static final int HISTORIES = Integer.getInteger("shoal.histories", 20);
  private static final long FIRST_SEED = Long.getLong("shoal.seed", 1);

  @ParameterizedTest
  @EnumSource(names = {"CONSISTENCY_STRONG", "CONSISTENCY_EVENTUAL"})
  void noHistoryHasAStaleRead(Consistency mode) {
    Clients.Tally total = new Clients.Tally();
    for (long seed = FIRST_SEED; seed < FIRST_SEED + HISTORIES; seed++) {
      Trial trial = new Trial(seed, mode);
      try {
        assertThat(trial.run()).isEmpty();
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError("-Dshoal.seed=" + seed + " in " + mode + ": " + e.getMessage(), e);
      }
      Clients.Tally tally = trial.clients.tally;
      total.reads += tally.reads;
      total.hits += tally.hits;
      total.writes += tally.writes;
      total.written += tally.written;
      total.lateCommits += tally.lateCommits;
    }
    double hits = (double) total.hits / total.reads;
    double written = (double) total.written / total.writes;
    System.out.printf(
        "%s: %d histories, %d reads (%.1f%% hit), %d writes (%.1f%% succeeded, %d outlived their lease and rolled back)%n",
        mode, HISTORIES, total.reads, 100 * hits, total.writes, 100 * written, total.lateCommits);
    assertThat(hits).as("the share of reads that hit").isGreaterThan(0.3);
    assertThat(written).as("the share of writes that succeeded").isGreaterThan(0.6);
  }

  @Test
  void aSeedAlwaysGivesTheSameHistory() {
    Trial first = new Trial(7, CONSISTENCY_STRONG);
    Trial second = new Trial(7, CONSISTENCY_STRONG);
    first.run();
    second.run();

    assertThat(second.clients.tally).usingRecursiveComparison().isEqualTo(first.clients.tally);
    assertThat(second.fleet.timeline.now()).isEqualTo(first.fleet.timeline.now());
  }

  @Test
  void withoutTheFenceReadsGoStale() {
    assertSomeHistoryIsStale(trial ->
        trial.fleet.tamperWithOrders =
            orders -> {
              var forged = orders.toBuilder();
              if (orders.hasView()) {
                forged.getViewBuilder().setFencedThrough(orders.getView().getLastFailure());
              }
              return forged.build();
            });
  }

  @Test
  void withoutFillLeasesReadsGoStale() {
    assertSomeHistoryIsStale(trial -> trial.clients.ignoreFillLeases = true);
  }

  @Test
  void withoutTheWaitForAcknowledgementsReadsGoStale() {
    assertSomeHistoryIsStale(trial ->
        trial.fleet.wiretap =
            (from, to, envelope) -> {
              from.receive(forgedAcknowledgements(envelope, from));
              return envelope;
            });
  }

  private static Envelope forgedAcknowledgements(Envelope envelope, SimulatedNode home) {
    List<KeyMessage> acknowledgements =
        envelope.getMessagesList().stream()
            .filter(KeyMessage::hasInvalidate)
            .map(it -> it.toBuilder().setInvalidated(Invalidated.getDefaultInstance()).build())
            .toList();
    return Envelope.newBuilder()
        .setFrom(envelope.getTo())
        .setTo(envelope.getFrom())
        .setToIncarnation(home.node.incarnation())
        .addAllMessages(acknowledgements)
        .build();
  }

  private static void assertSomeHistoryIsStale(Consumer<Trial> sabotage) {
    boolean caught =
        LongStream.rangeClosed(1, 300)
            .anyMatch(seed -> {
              Trial trial = new Trial(seed, CONSISTENCY_STRONG);
              sabotage.accept(trial);
              return trial.run().stream().anyMatch(it -> it.contains("after it was replaced"));
            });
    assertThat(caught).isTrue();
  }
}
