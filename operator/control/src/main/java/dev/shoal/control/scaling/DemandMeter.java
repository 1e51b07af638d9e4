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

/**
 * Turns the running totals in the nodes' answers into exponentially weighted recent rates, and
 * feeds their sampled keys to a {@link MissRatioCurve}.
 */
public final class DemandMeter {
  private static final double RATE_DECAY_NANOS = Duration.ofSeconds(8).toNanos();
  private static final double CURVE_DECAY_NANOS = Duration.ofMinutes(1).toNanos();
  private static final long MIN_OBSERVED_NANOS = Duration.ofSeconds(4).toNanos();
  private static final int MIN_READS = 50;

  private final Map<String, NodeStatus> last = new HashMap<>();
  private @Nullable MissRatioCurve curve;
  private int curveNodes;
  private OptionalLong tickedAtNanos = OptionalLong.empty();
  private double observedNanos;
  private double busyNanos;
  private double reads;
  private double misses;

  /** Adds a node's answer. The answers of one node must be added in order. */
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
   * Decays the rates by the time since the last call, and sizes the curve.
   *
   * @param answering the nodes that still answer
   * @param maxNodes the largest fleet that the curve is wanted for, or 0 for no curve
   */
  public void tick(Set<String> answering, int maxNodes, long now) {
    last.keySet().retainAll(answering);
    long passed = now - tickedAtNanos.orElse(now);
    tickedAtNanos = OptionalLong.of(now);
    observedNanos += last.isEmpty() ? 0 : passed;
    double factor = Math.exp(-passed / RATE_DECAY_NANOS);
    observedNanos *= factor;
    busyNanos *= factor;
    reads *= factor;
    misses *= factor;

    // The curve covers twice the largest fleet allowed, so that the autoscaler can tell when that
    // maximum is what keeps the hit ratio down.
    curveNodes = 2 * maxNodes;
    double horizon = curveNodes * itemsPerNode();
    if (maxNodes == 0) {
      curve = null;
    } else if (horizon > 0 && (curve == null || !curve.suits(horizon))) {
      curve = new MissRatioCurve(horizon);
    } else if (curve != null) {
      curve.decay(Math.exp(-passed / CURVE_DECAY_NANOS));
    }
  }

  /**
   * Returns the sampling rate for {@code NodeOrders.sample_bits}: nodes report one key in 2 to this
   * power, or none for 0.
   */
  public int sampleBits() {
    return curve == null ? 0 : curve.bits();
  }

  /** Empty until nodes have been heard for some seconds. */
  public Optional<FleetDemand> demand() {
    if (last.isEmpty() || observedNanos < MIN_OBSERVED_NANOS) {
      return Optional.empty();
    }
    return Optional.of(
        new FleetDemand(
            busyNanos / observedNanos,
            reads < MIN_READS ? OptionalDouble.empty() : OptionalDouble.of(misses / reads),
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
