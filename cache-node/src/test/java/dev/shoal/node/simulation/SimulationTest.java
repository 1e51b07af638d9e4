package dev.shoal.node.simulation;

import static dev.shoal.fleet.v1.Consistency.CONSISTENCY_STRONG;
import static dev.shoal.node.simulation.EventQueue.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.Invalidated;
import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.NodeAges;
import dev.shoal.protocol.routing.AttachedNodes;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Seeded histories under faults, run by {@link SeededSimulationRuns}. */
class SimulationTest {

  @ParameterizedTest
  @EnumSource(names = {"CONSISTENCY_STRONG", "CONSISTENCY_EVENTUAL"})
  void noHistoryHasAStaleRead(Consistency mode) {
    SimulatedClients.Tally total = new SimulatedClients.Tally();
    SimulatedApplications.GateTally gated = new SimulatedApplications.GateTally();
    SeededSimulationRuns.assertAllPass(
        mode,
        trial -> {
          SimulatedClients.Tally tally = trial.clients.tally;
          total.reads += tally.reads;
          total.hits += tally.hits;
          total.writes += tally.writes;
          total.written += tally.written;
          total.lateCommits += tally.lateCommits;
          total.lateFills += tally.lateFills;
          if (trial.applications != null) {
            gated.add(trial.applications.tally);
          }
        });
    double hits = (double) total.hits / total.reads;
    double written = (double) total.written / total.writes;
    System.out.printf(
        "%s: %d histories, %d reads (%.1f%% hit), %d writes (%.1f%% succeeded, %d outlived their lease and rolled back)%n",
        mode,
        SeededSimulationRuns.HISTORIES,
        total.reads,
        100 * hits,
        total.writes,
        100 * written,
        total.lateCommits);
    System.out.printf(
        "  with a gate: %d reads (%.1f%% hit), %d commits (%d without leases, %d held for over 10 s)%n",
        gated.reads,
        100.0 * gated.hits / gated.reads,
        gated.written,
        gated.unleased,
        gated.lateCommits);
    assertThat(List.of(gated.hits, gated.unleased, gated.lateCommits)).doesNotContain(0L);
    assertThat(hits).as("the share of reads that hit").isGreaterThan(0.3);
    assertThat(written).as("the share of writes that succeeded").isGreaterThan(0.6);
    assertThat(total.lateFills).as("fills of rows loaded before their lease").isPositive();
  }

  @Test
  void aSeedAlwaysGivesTheSameHistory() {
    SimulationRun first = new SimulationRun(7, CONSISTENCY_STRONG);
    SimulationRun second = new SimulationRun(7, CONSISTENCY_STRONG);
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
  void withoutTheUnchangedTimeRowsLoadedBeforeTheirLeaseGoStale() {
    assertSomeHistoryIsStale(trial -> trial.clients.ignoreUnchangedTime = true);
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

  @Test
  void withoutTheWaitForAttachedNodesReadsGoStale() {
    assertSomeHistoryIsStale(trial ->
        trial.fleet.wiretap =
            (from, to, envelope) -> {
              if (AttachedNodes.isAttached(envelope.getTo())) {
                from.receive(forgedAcknowledgements(envelope, from));
              }
              return envelope;
            });
  }

  @Test
  void withAFenceCountedFromTooEarlyAnAcknowledgementReadsGoStale() {
    assertSomeHistoryIsStale(
        forgingAges(ages ->
            ages.getAcknowledgedBuilderList()
                .forEach(it -> it.setNanos(it.getNanos() + 20 * SECOND))));
  }

  @Test
  void withAFenceCountedFromTooEarlyARestartReadsGoStale() {
    assertSomeHistoryIsStale(
        forgingAges(ages -> ages.setUptimeNanos(ages.getUptimeNanos() + 20 * SECOND)));
  }

  private static Consumer<SimulationRun> forgingAges(Consumer<NodeAges.Builder> forgery) {
    return trial ->
        trial.fleet.tamperWithStatus =
            status -> {
              var forged = status.toBuilder();
              forgery.accept(forged.getAgesBuilder());
              return forged.build();
            };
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

  private static void assertSomeHistoryIsStale(Consumer<SimulationRun> sabotage) {
    boolean caught =
        SeededSimulationRuns.violations(CONSISTENCY_STRONG, 300, sabotage)
            .anyMatch(it -> it.contains("after it was replaced"));
    assertThat(caught).isTrue();
  }
}
