package dev.shoal.sidecar.tier;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CallContext;
import dev.shoal.fleet.v1.Member;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.sidecar.fleet.FleetRoutingState;
import dev.shoal.sidecar.routing.RequestRouter;
import io.grpc.ManagedChannel;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Keeps a channel to each active node, and chooses among them. */
final class NodeChannelPool {
  private static final long[] UNHASHED = {};
  private static final long RECONNECT_INTERVAL_NANOS = Duration.ofSeconds(1).toNanos();

  private final Function<String, ManagedChannel> channels;
  private List<NodeChannel> nodes = List.of();
  private List<Member> members = List.of();
  private List<String> names = List.of();
  private RequestRouter router = RequestRouter.ofReads(List.of(), PlanTable.NONE);
  private long lastReconnectNanos = System.nanoTime();

  NodeChannelPool(Function<String, ManagedChannel> channels) {
    this.channels = channels;
  }

  synchronized void update(FleetRoutingState fleet) {
    List<NodeChannel> next = fleet.active().stream().map(this::keepOrConnect).toList();
    // Calls under way on a channel that is shut down still finish.
    nodes.stream().filter(old -> !next.contains(old)).forEach(old -> old.channel().shutdown());
    nodes = next;
    members = fleet.active();
    names = next.stream().map(NodeChannel::name).toList();
    router = router.following(names, fleet.plan());
  }

  /** The node for a call, other than one that has just failed it, or null if there is none. */
  synchronized @Nullable NodeChannel choose(
      CallContext context, List<ByteString> keys, int reads, @Nullable NodeChannel failed) {
    reconnectIfDue();
    IntPredicate untried = member -> !nodes.get(member).equals(failed);
    IntPredicate reachable = member -> nodes.get(member).isReachable() && untried.test(member);
    int asked = names.indexOf(context.getNode());
    if (asked >= 0 && reachable.test(asked)) {
      return nodes.get(asked);
    }
    boolean named = !context.getRequestType().isEmpty();
    long[] hashes = named ? UNHASHED : WireHashes.ofKeys(keys);
    long type =
        named
            ? WireHashes.ofRequestType(context.getRequestType())
            : WireHashes.ofUnnamedRequest(hashes);
    if (named && router.needsKeys(type)) {
      hashes = WireHashes.ofKeys(keys);
    }
    int member =
        router.route(
            type,
            hashes,
            reads,
            i -> reachable.test(i) && FleetRoutingState.accepts(members.get(i), type));
    if (member == RequestRouter.NOBODY) {
      member = router.route(type, hashes, reads, untried);
    }
    return member == RequestRouter.NOBODY ? null : nodes.get(member);
  }

  // gRPC's own back-off grows to minutes, which would idle a node long after it is back.
  private void reconnectIfDue() {
    long now = System.nanoTime();
    if (now - lastReconnectNanos >= RECONNECT_INTERVAL_NANOS) {
      lastReconnectNanos = now;
      nodes.stream()
          .filter(node -> !node.isReachable())
          .forEach(node -> node.channel().resetConnectBackoff());
    }
  }

  private NodeChannel keepOrConnect(Member member) {
    for (NodeChannel node : nodes) {
      if (node.name().equals(member.getName()) && node.incarnation() == member.getIncarnation()) {
        return node;
      }
    }
    ManagedChannel channel = channels.apply(member.getGrpcAddress());
    channel.getState(/* requestConnection= */ true);
    return new NodeChannel(member.getName(), member.getIncarnation(), channel);
  }
}
