package dev.shoal.sidecar.fleet;

import static java.lang.System.Logger.Level.INFO;
import static java.lang.System.Logger.Level.WARNING;

import dev.shoal.fleet.v1.GetPlanRequest;
import dev.shoal.fleet.v1.NodeControlGrpc;
import dev.shoal.fleet.v1.Routing;
import dev.shoal.fleet.v1.WatchRoutingRequest;
import dev.shoal.protocol.routing.GroupTable;
import dev.shoal.protocol.routing.PlanChunks;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.protocol.routing.PlanTransfer;
import io.grpc.Channel;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import java.time.Duration;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Streams views and plans from one node at a time, and passes each new one to a listener. While no
 * node answers, the last ones stay in use.
 *
 * <p>It rotates through all the nodes that it knows, because a node that is cut off from its fleet
 * looks just like one that has no update to send. Each watch opens a new channel, so that neither
 * gRPC's back-off nor an old DNS answer delays reconnecting.
 */
public final class FleetWatcher implements AutoCloseable {
  private static final System.Logger LOG = System.getLogger(FleetWatcher.class.getName());
  private static final Duration WATCH_DURATION = Duration.ofSeconds(10);
  private static final Duration PAUSE_BETWEEN_ROUNDS = Duration.ofMillis(250);

  /** How much of each plan a watcher fetches. */
  public enum PlanParts {
    NONE,
    /** Enough to route HTTP requests. */
    ROUTES,
    /** Placements too, by which cache calls can be routed. */
    ALL
  }

  private final List<String> seeds;
  private final PlanParts planParts;
  private final Function<String, ManagedChannel> channels;
  private final Consumer<FleetRoutingState> listener;
  private final Thread thread = Thread.ofVirtual().name("fleet-watcher").unstarted(this::run);
  private FleetRoutingState fleet = FleetRoutingState.UNKNOWN;
  private boolean answeredThisRound;
  private String lastFailure = "";

  private FleetWatcher(
      List<String> seeds,
      PlanParts planParts,
      Function<String, ManagedChannel> channels,
      Consumer<FleetRoutingState> listener) {
    this.seeds = List.copyOf(seeds);
    this.planParts = planParts;
    this.channels = channels;
    this.listener = listener;
  }

  /** Starts at {@code seeds}, given as host:port. The listener is called on one thread. */
  public static FleetWatcher start(
      List<String> seeds,
      PlanParts planParts,
      Function<String, ManagedChannel> channels,
      Consumer<FleetRoutingState> listener) {
    FleetWatcher watcher = new FleetWatcher(seeds, planParts, channels, listener);
    watcher.thread.start();
    return watcher;
  }

  @Override
  public void close() {
    thread.interrupt();
    try {
      thread.join(WATCH_DURATION);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void run() {
    boolean answeredLastRound = true;
    try {
      while (true) {
        answeredThisRound = false;
        for (String address : knownAddresses()) {
          watch(address);
          if (Thread.interrupted()) {
            return;
          }
        }
        if (answeredLastRound && !answeredThisRound) {
          LOG.log(WARNING, "No cache node answers, so routes stay as they are: " + lastFailure);
        }
        answeredLastRound = answeredThisRound;
        Thread.sleep(PAUSE_BETWEEN_ROUNDS);
      }
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    }
  }

  private Set<String> knownAddresses() {
    Set<String> addresses = new LinkedHashSet<>(seeds);
    fleet.active().forEach(member -> addresses.add(member.getGrpcAddress()));
    return addresses;
  }

  private void watch(String address) {
    ManagedChannel node = channels.apply(address);
    try {
      Iterator<Routing> updates =
          NodeControlGrpc.newBlockingStub(node)
              .withDeadlineAfter(WATCH_DURATION)
              .watchRouting(WatchRoutingRequest.getDefaultInstance());
      boolean current = true;
      while (current && updates.hasNext()) {
        answeredThisRound = true;
        current = follow(updates.next(), node);
      }
    } catch (RuntimeException failure) {
      lastFailure = address + " is " + Status.fromThrowable(failure).getCode();
    } finally {
      node.shutdownNow();
    }
  }

  /** Returns false if the node is behind what is already known. */
  private boolean follow(Routing routing, Channel node) {
    Optional<FleetRoutingState> heard = fleet.withReportedView(routing.getView());
    if (heard.isEmpty()) {
      return false;
    }
    // Publish the view before fetching the plan: it matters more, and a large plan takes a while to
    // fetch.
    publish(heard.get());
    if (planParts == PlanParts.NONE) {
      return true;
    }
    int plan = routing.getActivePlan();
    // A node of the first release serves a plan without its group table, so the same plan is
    // fetched again from a node that has one.
    boolean lacksGroups =
        routing.getGroupChecksum() != 0
            && routing.getGroupChecksum() != fleet.plan().groups().checksum();
    if (plan != fleet.plan().number() || lacksGroups) {
      publish(new FleetRoutingState(fleet.view(), plan == 0 ? PlanTable.NONE : fetch(node, plan)));
    }
    return true;
  }

  /**
   * Fetches a plan into the memory of the one in use, because the heap has no room for two large
   * ones. Requests that arrive meanwhile are routed by a mix of both, which affects only speed.
   */
  private PlanTable fetch(Channel node, int plan) {
    GroupTable base = fleet.plan().groups();
    GetPlanRequest request =
        PlanChunks.request(plan, base).setWithoutPlacements(planParts != PlanParts.ALL).build();
    return PlanChunks.readOverwriting(PlanTransfer.download(node, request), base);
  }

  private void publish(FleetRoutingState next) {
    if (!next.equals(fleet)) {
      fleet = next;
      listener.accept(next);
      LOG.log(
          INFO,
          "Routing by view %d (%d active members) and plan %d"
              .formatted(next.view().getNumber(), next.active().size(), next.plan().number()));
    }
  }
}
