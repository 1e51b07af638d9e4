package dev.shoal.sidecar.tier;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CallContext;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.SlotRange;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.protocol.routing.ViewQueries;
import dev.shoal.sidecar.fleet.FleetRoutingState;
import dev.shoal.sidecar.routing.OwnZone;
import dev.shoal.sidecar.routing.RequestRouter;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Keeps a channel to each active node, and chooses among them. */
final class NodeChannelPool {
  private static final long[] NO_HASHES = {};
  private static final long RECONNECT_INTERVAL_NANOS = Duration.ofSeconds(1).toNanos();
  private static final int RECENT_BATCHES = 1 << 16;

  /** With this many of its calls in flight, a node in the sidecar's own zone is overloaded. */
  private static final int MAX_IN_FLIGHT_IN_ZONE = 1024;

  private final Function<Member, NodeChannel> connect;
  private List<NodeChannel> nodes = List.of();
  private List<Member> members = List.of();
  private List<String> names = List.of();
  private OwnZone zone = OwnZone.NONE;
  private RequestRouter router = RequestRouter.ofReads(List.of(), PlanTable.NONE);

  /** For each slot, the position of its home among the members. */
  private final int[] homes = new int[WireHashes.SLOTS];

  /** A direct-mapped cache of the types of the latest batches that named none. */
  private final long[] recentBatches = new long[RECENT_BATCHES];

  private long lastReconnectNanos = System.nanoTime();

  NodeChannelPool(Function<Member, NodeChannel> connect) {
    this.connect = connect;
  }

  synchronized void update(FleetRoutingState fleet) {
    List<NodeChannel> next = fleet.active().stream().map(this::keepOrConnect).toList();

    nodes.stream().filter(old -> !next.contains(old)).forEach(NodeChannel::close);
    nodes = next;
    members = fleet.active();
    names = members.stream().map(Member::getName).toList();
    zone = OwnZone.of(members, fleet.preferredZone());
    for (int member = 0; member < nodes.size(); member++) {
      nodes.get(member).countCalls(zone.contains(member));
    }
    router = router.following(names, fleet.plan(), zone);
    List<Integer> ids = members.stream().map(Member::getId).toList();
    SlotRange[] ranges = ViewQueries.bySlot(fleet.view());
    Arrays.setAll(homes, slot -> ids.indexOf(ranges[slot].getHome()));
  }

  /** The node for a call, other than one that has just failed it, or null if there is none. */
  synchronized @Nullable NodeChannel choose(
      CallContext context, List<ByteString> keys, int reads, @Nullable NodeChannel failed) {
    reconnectIfDue();
    int asked = names.indexOf(context.getNode());
    if (asked >= 0 && nodes.get(asked).isReachable() && !nodes.get(asked).equals(failed)) {
      return nodes.get(asked);
    }
    boolean named = !context.getRequestType().isEmpty();
    long[] hashes = named ? NO_HASHES : WireHashes.ofKeys(keys);
    long type =
        named
            ? WireHashes.ofRequestType(context.getRequestType())
            : WireHashes.ofUnnamedRequest(hashes);
    if (named && router.needsKeys(type)) {
      hashes = WireHashes.ofKeys(keys);
    }
    // A single key goes to its home, where a miss or a write needs no further hop.
    int home =
        !named && hashes.length == 1 && !nodes.isEmpty()
            ? homes[WireHashes.slotOf(hashes[0])]
            : RequestRouter.NOBODY;
    return route(type, hashes, home, reads, failed);
  }

  /**
   * Splits a batch of reads that names no request type by its keys' homes, or returns no parts if
   * it should go whole to one node.
   *
   * <p>Keys that were written one at a time lie at their homes. A node that gets the batch whole
   * must fetch and keep the keys that it lacks, which pays only if they are read together again. So
   * a batch stays whole if it has been seen lately, or if the plan knows where its keys are.
   */
  synchronized List<SplitReads.Part> split(List<ByteString> keys) {
    if (nodes.size() < 2) {
      return List.of();
    }
    long[] hashes = WireHashes.ofKeys(keys);
    long type = WireHashes.ofUnnamedRequest(hashes);
    if (noteBatch(type) || router.isPlanned(type, hashes)) {
      return List.of();
    }
    Int2ObjectMap<IntList> keysByHome = new Int2ObjectLinkedOpenHashMap<>();
    for (int i = 0; i < hashes.length; i++) {
      keysByHome
          .computeIfAbsent(homes[WireHashes.slotOf(hashes[i])], home -> new IntArrayList())
          .add(i);
    }
    reconnectIfDue();
    List<SplitReads.Part> parts = new ArrayList<>(keysByHome.size());
    for (Int2ObjectMap.Entry<IntList> share : keysByHome.int2ObjectEntrySet()) {
      int home = share.getIntKey();
      NodeChannel node =
          route(WireHashes.mix(type + home), NO_HASHES, home, share.getValue().size(), null);
      parts.add(new SplitReads.Part(Objects.requireNonNull(node), share.getValue()));
    }
    return parts;
  }

  /** Remembers a batch's type, and returns whether it was remembered already. */
  private boolean noteBatch(long type) {
    int cell = (int) type & (RECENT_BATCHES - 1);
    boolean known = recentBatches[cell] == type;
    recentBatches[cell] = type;
    return known;
  }

  private @Nullable NodeChannel route(
      long type, long[] hashes, int home, int reads, @Nullable NodeChannel failed) {
    IntPredicate untried = member -> !nodes.get(member).equals(failed);
    IntPredicate reachable = member -> nodes.get(member).isReachable() && untried.test(member);
    int member =
        router.route(
            type,
            hashes,
            home,
            reads,
            i ->
                reachable.test(i)
                    && !(zone.contains(i) && nodes.get(i).inFlight() >= MAX_IN_FLIGHT_IN_ZONE)
                    && FleetRoutingState.accepts(members.get(i), type));
    if (member == RequestRouter.NOBODY) {
      member = router.route(type, hashes, home, reads, untried);
    }
    return member == RequestRouter.NOBODY ? null : nodes.get(member);
  }

  // gRPC's own back-off grows to minutes, which would idle a node long after it is back.
  private void reconnectIfDue() {
    long now = System.nanoTime();
    if (now - lastReconnectNanos >= RECONNECT_INTERVAL_NANOS) {
      lastReconnectNanos = now;
      nodes.stream().filter(node -> !node.isReachable()).forEach(NodeChannel::reconnect);
    }
  }

  private NodeChannel keepOrConnect(Member member) {
    return nodes.stream()
        .filter(node -> node.isTo(member))
        .findAny()
        .orElseGet(() -> connect.apply(member));
  }
}
