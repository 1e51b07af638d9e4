package dev.shoal.control;

import static java.util.Objects.requireNonNull;

import com.google.common.util.concurrent.ListenableFuture;
import dev.shoal.fleet.v1.AnalyzerGrpc;
import dev.shoal.fleet.v1.AnalyzerOrders;
import dev.shoal.fleet.v1.AnalyzerStatus;
import dev.shoal.fleet.v1.NodeControlGrpc;
import dev.shoal.fleet.v1.NodeOrders;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.runtime.tls.MutualTls;
import io.grpc.ManagedChannel;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Runs a {@link FleetControl} against real nodes, on a virtual thread of its own. */
public final class FleetDriver implements AutoCloseable {
  private static final System.Logger LOG = System.getLogger(FleetDriver.class.getName());
  private static final Duration ROUND_INTERVAL = Duration.ofMillis(250);
  private static final Duration NODE_DEADLINE = Duration.ofSeconds(3);
  private static final Duration ANALYZER_DEADLINE = Duration.ofSeconds(10);

  private final String name;
  private final FleetStore store;
  private final MutualTls tls;
  private final Runnable onChange;
  private final Queue<Runnable> answers = new ConcurrentLinkedQueue<>();
  private final Map<String, SingleFlightChannel> channels = new HashMap<>();
  private final Map<String, SingleFlightChannel> attachedChannels = new HashMap<>();
  private volatile @Nullable DesiredFleet desired;
  private volatile Optional<FleetStatus> status = Optional.empty();
  private volatile boolean closed;

  /**
   * Makes a driver, which does nothing until the first {@link #update}.
   *
   * @param name names the fleet in logs
   * @param onChange called on the driver's thread when the status has changed in more than its
   *     counters and ratios
   */
  public FleetDriver(String name, FleetStore store, MutualTls tls, Runnable onChange) {
    this.tls = tls;
    this.name = name;
    this.store = store;
    this.onChange = onChange;
  }

  /** Sets what the fleet should be, without blocking. The first call starts the driver's thread. */
  public synchronized void update(DesiredFleet wanted) {
    boolean first = desired == null;
    desired = wanted;
    if (first) {
      Thread.ofVirtual().name("fleet-" + name).start(() -> run(new FleetControl(store, wanted)));
    }
  }

  /** Empty until every candidate has been asked once. */
  public Optional<FleetStatus> status() {
    return status;
  }

  /** Stops after the present round. The fleet goes on serving. */
  @Override
  public void close() {
    closed = true;
  }

  private void run(FleetControl control) {
    try {
      for (long round = 0; !closed; round++) {
        tryRound(control, round);
        Thread.sleep(ROUND_INTERVAL);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      closeAllBut(channels, Set.of());
      closeAllBut(attachedChannels, Set.of());
    }
  }

  private void tryRound(FleetControl control, long round) {
    try {
      control.want(Optional.ofNullable(desired).orElseThrow());
      for (Runnable answer = answers.poll(); answer != null; answer = answers.poll()) {
        answer.run();
      }
      control.step(System.nanoTime());
      closeUnusedChannels(control.desired());
      control.desired().candidates().forEach(candidate -> syncNode(control, candidate));
      control
          .attachedOrders(System.nanoTime())
          .forEach((node, orders) -> syncAttached(control, node, orders));
      if (round % 2 == 0) {
        control.analyzerOrders().ifPresent(orders -> syncAnalyzer(control, orders));
      }
      if (status.isPresent() || control.hasInitialStatus()) {
        publish(control.status());
      }
    } catch (RuntimeException e) {
      LOG.log(Level.ERROR, "a round of control failed for fleet " + name, e);
    }
  }

  private void syncNode(FleetControl control, CandidateNode candidate) {
    long askedAt = System.nanoTime();
    channelTo(candidate.grpcAddress())
        .callIfFree(
            channel -> sync(channel, control.ordersFor(candidate)),
            answer ->
                answer.ifPresentOrElse(
                    node -> control.answered(candidate, node, askedAt, System.nanoTime()),
                    () -> control.failed(candidate, askedAt, System.nanoTime())));
  }

  private void syncAttached(FleetControl control, CandidateNode node, NodeOrders orders) {
    long askedAt = System.nanoTime();
    attachedChannels
        .computeIfAbsent(
            node.grpcAddress(),
            it -> new SingleFlightChannel(it, tls.forAttachedServers(), answers::add))
        .callIfFree(
            channel -> sync(channel, orders),
            answer -> control.attachedAnswered(node, answer, askedAt, System.nanoTime()));
  }

  private static ListenableFuture<NodeStatus> sync(ManagedChannel channel, NodeOrders orders) {
    return NodeControlGrpc.newFutureStub(channel).withDeadlineAfter(NODE_DEADLINE).sync(orders);
  }

  private void syncAnalyzer(FleetControl control, AnalyzerOrders orders) {
    channelTo(control.desired().analyzerAddress())
        .callIfFree(
            channel ->
                AnalyzerGrpc.newFutureStub(channel)
                    .withDeadlineAfter(ANALYZER_DEADLINE)
                    .sync(orders),
            control::analyzerAnswered);
  }

  private SingleFlightChannel channelTo(String address) {
    return channels.computeIfAbsent(address, it -> new SingleFlightChannel(it, tls, answers::add));
  }

  private void closeUnusedChannels(DesiredFleet wanted) {
    Set<String> used = addressesOf(wanted.candidates());
    used.add(wanted.analyzerAddress());
    closeAllBut(channels, used);
    closeAllBut(attachedChannels, addressesOf(wanted.attached()));
  }

  private static Set<String> addressesOf(List<CandidateNode> nodes) {
    return nodes.stream()
        .map(CandidateNode::grpcAddress)
        .collect(Collectors.toCollection(HashSet::new));
  }

  private static void closeAllBut(Map<String, SingleFlightChannel> open, Set<String> addresses) {
    for (String address : List.copyOf(open.keySet())) {
      if (!addresses.contains(address)) {
        requireNonNull(open.remove(address)).close();
      }
    }
  }

  private void publish(FleetStatus now) {
    Optional<FleetStatus> before = status;
    status = Optional.of(now);
    if (!before.map(FleetDriver::withoutCounters).equals(Optional.of(withoutCounters(now)))
        && !closed) {
      onChange.run();
    }
  }

  /**
   * Returns the parts of a status that call for {@code onChange}, leaving out the counters that
   * change with every request.
   */
  private static List<Object> withoutCounters(FleetStatus status) {
    Map<String, NodeStatus> nodes = new HashMap<>(status.nodes());
    nodes.replaceAll((name, node) ->
        node.toBuilder().clearCounters().clearUsage().clearLoad().clearAges().build());
    Optional<String> drift =
        status.analyzer().map(AnalyzerStatus::getDrift).map(it -> it.getReason());
    long attachedServing =
        status.attached().values().stream().filter(NodeStatus::getServing).count();
    return List.of(
        status.view(),
        nodes,
        attachedServing,
        status.settled(),
        status.plans(),
        drift,
        status.problem());
  }
}
