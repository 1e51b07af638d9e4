package dev.shoal.control.scaling;

import dev.shoal.fleet.v1.Counters;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.Usage;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns the totals in nodes' answers into recent rates, and a miss-ratio curve. */
public final class DemandMeter {
  private static final double RATES_FADE_NANOS = Duration.ofSeconds(8).toNanos();
  private static final double CURVE_FADES_NANOS = Duration.ofMinutes(1).toNanos();
  private static final long LEAST_WATCH_NANOS = Duration.ofSeconds(4).toNanos();
  private static final int LEAST_READS = 50;

  private final Map<String, NodeStatus> last = new HashMap<>();
  private @Nullable MissRatioCurve curve;
  private int curveNodes;
  private OptionalLong tickedAt = OptionalLong.empty();
  private double watchedNanos;
  private double busyNanos;
  private double reads;
  private double misses;

  /** Takes an answer, and the answers of one node in order. */
  public void add(NodeStatus node) {
    if (!node.hasLoad()) {
      return;
    }
    NodeStatus before = last.put(node.getName(), node);
    if (before == null || before.getIncarnation() != node.getIncarnation()) {
      return;
    }
    long newReads = readsOf(node) - readsOf(before);
    busyNanos +=
        (double) (node.getLoad().getBusyNanos() - before.getLoad().getBusyNanos())
            / Math.max(1, node.getLoad().getLoops());
    reads += newReads;
    misses += node.getCounters().getMissedReads() - before.getCounters().getMissedReads();
    if (curve != null) {
      curve.add(node.getLoad().getSampledKeysList(), newReads);
    }
  }

  /**
   * Lets time pass.
   *
   * @param answering the nodes that are still there
   * @param mostNodes the largest fleet that the curve is wanted for, or 0 for no curve
   */
  public void tick(Set<String> answering, int mostNodes, long now) {
    last.keySet().retainAll(answering);
    long passed = now - tickedAt.orElse(now);
    tickedAt = OptionalLong.of(now);
    watchedNanos += last.isEmpty() ? 0 : passed;
    double factor = Math.exp(-passed / RATES_FADE_NANOS);
    watchedNanos *= factor;
    busyNanos *= factor;
    reads *= factor;
    misses *= factor;

    // It reaches past the limit, so that it can tell when the limit is what stands in the way.
    curveNodes = 2 * mostNodes;
    double horizon = curveNodes * itemsPerNode();
    if (mostNodes == 0) {
      curve = null;
    } else if (horizon > 0 && (curve == null || !curve.suits(horizon))) {
      curve = new MissRatioCurve(horizon);
    } else if (curve != null) {
      curve.fade(Math.exp(-passed / CURVE_FADES_NANOS));
    }
  }

  /** For {@code NodeOrders.sample_bits}. */
  public int sampleBits() {
    return curve == null ? 0 : curve.bits();
  }

  /** Empty until nodes have been heard for some seconds. */
  public Optional<FleetDemand> demand() {
    if (last.isEmpty() || watchedNanos < LEAST_WATCH_NANOS) {
      return Optional.empty();
    }
    return Optional.of(
        new FleetDemand(
            busyNanos / watchedNanos,
            reads < LEAST_READS ? OptionalDouble.empty() : OptionalDouble.of(misses / reads),
            curve == null || itemsPerNode() == 0
                ? List.of()
                : curve.avoidable(itemsPerNode(), curveNodes)));
  }

  /** How many objects like the present ones a node can hold, or 0 while there are none. */
  private double itemsPerNode() {
    return last.values().stream()
        .map(NodeStatus::getUsage)
        .filter(usage -> usage.getItems() > 0 && usage.getBytes() > 0)
        .max(Comparator.comparingLong(Usage::getItems))
        .map(usage ->
            Math.min(
                (double) usage.getCapacityItems(),
                (double) usage.getCapacityBytes() / usage.getBytes() * usage.getItems()))
        .orElse(0.0);
  }

  private static long readsOf(NodeStatus node) {
    Counters counters = node.getCounters();
    return counters.getLocalReads() + counters.getRemoteReads() + counters.getMissedReads();
  }
}
