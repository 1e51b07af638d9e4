package dev.shoal.node.server;

import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.NodeOrders;
import dev.shoal.node.coherence.CoherentNode;
import dev.shoal.node.coherence.NodeKind;
import dev.shoal.protocol.routing.AttachedNodes;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.protocol.routing.PlanTransfer;
import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.runtime.tls.MutualTls;
import io.grpc.ManagedChannel;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Holds the tables of the active plan and of the plan that is being rolled out. It fetches them
 * from the analyzer, or from a peer if that fails, and follows the old plan until it has the new
 * one.
 */
final class PlanTableFetcher {
  private static final System.Logger LOG = System.getLogger(PlanTableFetcher.class.getName());
  private static final long RETRY_DELAY_NANOS = TimeUnit.SECONDS.toNanos(2);
  private static final int PEERS_TO_TRY = 3;

  private final CoherentNode node;
  private final MutualTls tls;
  private NodeOrders orders = NodeOrders.getDefaultInstance();
  private PlanTable active = PlanTable.NONE;
  private PlanTable staged = PlanTable.NONE;

  /**
   * The plan that was active before. Sidecars still have its group table, so it is kept as a base
   * for differences until the next fetch needs the memory.
   */
  private PlanTable previous = PlanTable.NONE;

  private boolean fetching;
  private long retryAtNanos = System.nanoTime();

  PlanTableFetcher(CoherentNode node, MutualTls tls) {
    this.tls = tls;
    this.node = node;
  }

  synchronized void follow(NodeOrders latest) {
    orders = latest;
    held(orders.getActivePlan()).ifPresent(this::activate);
    applyToEviction();
    staged = held(orders.getStagedPlan()).orElse(PlanTable.NONE);
    int missing =
        staged.number() != orders.getStagedPlan() ? orders.getStagedPlan() : orders.getActivePlan();
    if (held(missing).isEmpty() && !fetching && System.nanoTime() - retryAtNanos >= 0) {
      fetching = true;
      previous = PlanTable.NONE;
      String analyzer = orders.getAnalyzerAddress();
      Thread.ofVirtual().name("plan-fetch").start(() -> fetched(fetch(missing, analyzer)));
    }
  }

  synchronized int activeNumber() {
    return active.number();
  }

  synchronized int stagedNumber() {
    return staged.number();
  }

  synchronized PlanTable active() {
    return active;
  }

  /** The plans that this node can serve to others. */
  synchronized List<PlanTable> held() {
    return List.of(PlanTable.NONE, active, staged, previous);
  }

  private Optional<PlanTable> held(int number) {
    return Stream.of(PlanTable.NONE, active, staged)
        .filter(it -> it.number() == number)
        .findFirst();
  }

  private void activate(PlanTable plan) {
    if (plan.number() != active.number()) {
      previous = active;
      active = plan;
      applyToEviction();
      LOG.log(
          Level.INFO, plan.number() == 0 ? "following no plan" : "following plan " + plan.number());
    }
  }

  /**
   * A plan over seats says nothing of what members should keep, nor one over members of attached
   * nodes. An attached node's seat can change while the plan stays.
   */
  private void applyToEviction() {
    boolean applies = AttachedNodes.isOverSeats(active) == (node.kind() == NodeKind.ATTACHED);
    node.evictionPolicy().follow(applies ? active : PlanTable.NONE, node.view().nameInPlans());
  }

  private synchronized void fetched(Optional<PlanTable> plan) {
    fetching = false;
    if (plan.isEmpty()) {
      retryAtNanos = System.nanoTime() + RETRY_DELAY_NANOS;
    } else if (plan.get().number() == orders.getActivePlan()) {
      activate(plan.get());
    } else if (plan.get().number() == orders.getStagedPlan()) {
      staged = plan.get();
    }
  }

  private Optional<PlanTable> fetch(int number, String analyzer) {
    List<Member> peers = new ArrayList<>(node.view().active());
    peers.removeIf(member -> member.getId() == node.view().self());
    Collections.shuffle(peers);
    List<String> sources =
        Stream.concat(
                Stream.of(analyzer).filter(address -> !address.isEmpty()),
                peers.stream().limit(PEERS_TO_TRY).map(Member::getGrpcAddress))
            .toList();
    // Attached nodes are many, so they spare the analyzer and ask the members first. They are
    // told of a plan only once the members have it.
    return (node.kind() == NodeKind.ATTACHED ? sources.reversed() : sources)
        .stream().flatMap(address -> fetchFrom(address, number).stream()).findFirst();
  }

  private Optional<PlanTable> fetchFrom(String address, int number) {
    ManagedChannel channel = GrpcTransport.channel(address, tls).build();
    try {
      return Optional.of(PlanTransfer.fetch(channel, number, active().groups()));
    } catch (RuntimeException e) {
      LOG.log(Level.DEBUG, "plan " + number + " could not be had from " + address, e);
      return Optional.empty();
    } finally {
      channel.shutdownNow();
    }
  }
}
