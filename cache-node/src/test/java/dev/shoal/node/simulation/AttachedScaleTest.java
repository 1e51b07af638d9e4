package dev.shoal.node.simulation;

import static dev.shoal.node.simulation.EventQueue.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.MessageLite;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.Envelope;
import dev.shoal.protocol.routing.AttachedNodes;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * Attaches 100 nodes to five homes, or as many as {@code -Dshoal.attached} says, and prints what
 * each costs at rest and while all are replaced. The replacement goes as a Deployment's does by
 * default: a quarter of the pods at a time.
 */
class AttachedScaleTest {
  private static final int MAX_ATTACHED = Integer.getInteger("shoal.attached", 100);
  private static final int HOMES = 5;
  private static final int WATCHED_SECONDS = 4;

  private long messages;
  private long bytes;
  private long envelopes;

  @Test
  void anAttachedNodesUpkeepDoesNotGrowWithTheirNumber() {
    System.out.println(
        "| attached nodes | messages a second, each | their bytes | heartbeats and answers a second, each home | seconds to replace all | bytes a second meanwhile, each | bytes of the stored view |");
    double fewest = measure(10);
    for (int size = 100; size <= MAX_ATTACHED; size *= 10) {
      assertThat(measure(size)).isLessThan(1.1 * fewest);
    }
  }

  /** Returns the bytes that one attached node sends and receives in a second at rest. */
  private double measure(int size) {
    SimulatedFleet fleet =
        SimulatedFleet.of(
            HOMES, Consistency.CONSISTENCY_STRONG, SimulatedFleet.layout(64, 4096), 1);
    countTraffic(fleet);
    IntStream.range(0, size).forEach(i -> fleet.start(SimulatedFleet.attachedName("old", i)));
    fleet.settle();
    fleet.timeline.runFor(Duration.ofSeconds(3));
    messages = 0;
    envelopes = 0;
    bytes = 0;
    fleet.timeline.runFor(Duration.ofSeconds(WATCHED_SECONDS));
    double messageRate = (double) messages / size / WATCHED_SECONDS;
    double byteRate = (double) bytes / size / WATCHED_SECONDS;
    double homeRate = (double) envelopes / HOMES / WATCHED_SECONDS;
    assertEveryNodeSeesAWrite(fleet, "before");

    bytes = 0;
    long start = fleet.timeline.now();
    replaceAll(fleet, size);
    double seconds = (double) (fleet.timeline.now() - start) / SECOND;
    System.out.printf(
        "| %,d | %.0f | %,.0f | %,.0f | %.1f | %,.0f | %,d |%n",
        size,
        messageRate,
        byteRate,
        homeRate,
        seconds,
        bytes / seconds / size,
        fleet.store.load().orElseThrow().text().length());

    assertThat(read(fleet, fleet.nodes().getLast())).isEqualTo("before");
    assertEveryNodeSeesAWrite(fleet, "after");
    assertThat(fleet.control.status().view().getLastFailure()).isZero();
    return byteRate;
  }

  /** Counts all that attached nodes exchange with the homes and with fleet control. */
  private void countTraffic(SimulatedFleet fleet) {
    fleet.wiretap =
        (from, to, envelope) ->
            counted(
                envelope, AttachedNodes.isAttached(Math.max(envelope.getFrom(), envelope.getTo())));
    // Only the orders for members say that the fleet is calm, or have all the pools.
    fleet.tamperWithOrders =
        orders -> counted(orders, !orders.getCalm() && orders.getView().getLastAttachedId() == 0);
    fleet.tamperWithStatus = status -> counted(status, status.getAttached());
  }

  private <T extends MessageLite> T counted(T message, boolean counts) {
    if (counts) {
      messages++;
      envelopes += message instanceof Envelope ? 1 : 0;
      bytes += message.getSerializedSize();
    }
    return message;
  }

  private static void replaceAll(SimulatedFleet fleet, int size) {
    int step = Math.ceilDiv(size, 4);
    for (int first = 0; first < size; first += step) {
      List<Integer> batch = IntStream.range(first, Math.min(size, first + step)).boxed().toList();
      batch.forEach(i -> fleet.start(SimulatedFleet.attachedName("new", i)));
      fleet.settle();
      batch.forEach(i -> fleet.unwanted.add(SimulatedFleet.attachedName("old", i)));
      fleet.settle();
      batch.forEach(i -> fleet.remove(SimulatedFleet.attachedName("old", i)));
    }
  }

  private static void assertEveryNodeSeesAWrite(SimulatedFleet fleet, String value) {
    fleet.await(new SingleKeyCalls(fleet.nodes().getLast().cache).set("key", value));
    for (SimulatedNode node : fleet.nodes()) {
      assertThat(read(fleet, node)).isEqualTo(value);
    }
  }

  private static String read(SimulatedFleet fleet, SimulatedNode node) {
    return SingleKeyCalls.text(fleet.await(new SingleKeyCalls(node.cache).get("key", false)));
  }
}
