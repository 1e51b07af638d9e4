package dev.shoal.node.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.View;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * Doubles a simulated fleet up to 64 nodes, or to {@code -Dshoal.nodes}, and prints what it costs
 * to keep it together.
 */
class ScaleTest {
  private static final int MAX_NODES = Integer.getInteger("shoal.nodes", 64);
  private static final int WATCHED_SECONDS = 2;

  private final SimulatedFleet fleet =
      new SimulatedFleet(1, Consistency.CONSISTENCY_STRONG, SimulatedFleet.layout(256, 1024));
  private long messages;
  private long bytes;

  @Test
  void upkeepGrowsInProportionToTheFleetAndFailoverDoesNot() {
    fleet.wiretap =
        (from, to, envelope) -> {
          messages++;
          bytes += envelope.getSerializedSize();
          return envelope;
        };
    System.out.println(
        "| nodes | seconds to double | heartbeats and answers a second, each node | their bytes | slot ranges | bytes of the view | seconds to fail over |");
    for (int size = 4; size <= MAX_NODES; size *= 2) {
      double growing = secondsToSettle(size);
      fleet.timeline.runFor(Duration.ofSeconds(3));
      messages = 0;
      bytes = 0;
      fleet.timeline.runFor(Duration.ofSeconds(WATCHED_SECONDS));
      long messageRate = messages / size / WATCHED_SECONDS;
      long byteRate = bytes / size / WATCHED_SECONDS;
      View view = fleet.control.status().view();
      assertEveryNodeSeesAWrite("value " + size);
      fleet.remove("node-0");
      double failover = secondsToSettle(0);

      System.out.printf(
          "| %d | %.1f | %d | %,d | %d | %,d | %.1f |%n",
          size,
          growing,
          messageRate,
          byteRate,
          view.getSlotsCount(),
          view.getSerializedSize(),
          failover);
      assertThat(messageRate).isBetween(2L * (size - 1), 5L * size);
      assertThat(view.getSerializedSize()).isLessThan(100_000);
      assertThat(failover).isLessThan(15);
    }
  }

  /** Starts as many nodes as are needed to reach this size, and then waits for the fleet. */
  private double secondsToSettle(int size) {
    long start = fleet.timeline.now();
    IntStream.range(0, size)
        .mapToObj(number -> "node-" + number)
        .filter(name -> fleet.node(name) == null)
        .forEach(fleet::start);
    fleet.settle();
    return (double) (fleet.timeline.now() - start) / EventQueue.SECOND;
  }

  /** For some seconds after a failover a set only deletes. */
  private void assertEveryNodeSeesAWrite(String value) {
    SingleKeyCalls writer = new SingleKeyCalls(fleet.nodes().getLast().cache);
    for (int tries = 0; tries < 20 && !fleet.await(writer.set("key", value)); tries++) {
      fleet.timeline.runFor(Duration.ofSeconds(1));
    }
    for (SimulatedNode node : fleet.nodes()) {
      assertThat(SingleKeyCalls.text(fleet.await(new SingleKeyCalls(node.cache).get("key", false))))
          .isEqualTo(value);
    }
  }
}
