package dev.shoal.analyzer.server;

import dev.shoal.analyzer.pools.ActivePool;
import dev.shoal.analyzer.review.HolderProbe;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.NodeControlGrpc;
import dev.shoal.fleet.v1.ProbeKeysRequest;
import dev.shoal.fleet.v1.ProbeKeysResponse;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.limits.CacheApiLimits;
import dev.shoal.protocol.routing.AttachedNodes;
import dev.shoal.protocol.routing.GroupTable;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.protocol.routing.PlanTransfer;
import dev.shoal.protocol.routing.ViewQueries;
import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.runtime.tls.MutualTls;
import io.grpc.Channel;
import io.grpc.ManagedChannel;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jboss.logging.Logger;

/** The calls that the analyzer makes to the nodes of the fleet. Each opens a channel of its own. */
record MemberCalls(Supplier<View> view, MutualTls tls) implements HolderProbe {
  private static final Logger LOG = Logger.getLogger(MemberCalls.class);
  private static final Duration PROBE_TIMEOUT = Duration.ofSeconds(2);

  /** Fetches a plan from the first member that has it. */
  Optional<PlanTable> fetchPlan(int number) {
    return ViewQueries.active(view.get()).stream()
        .flatMap(member ->
            call(member, channel -> PlanTransfer.fetch(channel, number, GroupTable.EMPTY)).stream())
        .findFirst();
  }

  @Override
  public Optional<BitSet> heldBy(String name, long[] keyHashes) {
    return nodeNamed(name).flatMap(node -> call(node, channel -> probe(channel, keyHashes)));
  }

  /** Finds a member by its name, or a pod of the representative pool by its seat's name. */
  Optional<Member> nodeNamed(String name) {
    View latest = view.get();
    Stream<Member> pods =
        ActivePool.representative(ActivePool.allOf(latest)).stream()
            .flatMap(pool -> pool.nodes().stream());
    return Stream.concat(ViewQueries.active(latest).stream(), pods)
        .filter(node -> AttachedNodes.nameInPlans(node).equals(name))
        .findFirst();
  }

  private static BitSet probe(Channel channel, long[] keyHashes) {
    BitSet held = new BitSet();
    for (int from = 0; from < keyHashes.length; from += CacheApiLimits.PROBED_KEYS) {
      int first = from;
      ProbeKeysRequest.Builder request = ProbeKeysRequest.newBuilder();
      Arrays.stream(keyHashes, from, Math.min(keyHashes.length, from + CacheApiLimits.PROBED_KEYS))
          .forEach(request::addKeyHashes);
      ProbeKeysResponse response =
          NodeControlGrpc.newBlockingStub(channel)
              .withDeadlineAfter(PROBE_TIMEOUT)
              .probeKeys(request.build());
      BitSet.valueOf(response.getHeld().toByteArray()).stream()
          .forEach(key -> held.set(first + key));
    }
    return held;
  }

  private <T> Optional<T> call(Member member, Function<Channel, T> call) {
    if (member.getGrpcAddress().isEmpty()) {
      return Optional.empty();
    }
    MutualTls trust = AttachedNodes.isAttached(member.getId()) ? tls.forAttachedServers() : tls;
    ManagedChannel channel = GrpcTransport.channel(member.getGrpcAddress(), trust).build();
    try {
      return Optional.of(call.apply(channel));
    } catch (StatusRuntimeException e) {
      LOG.debugf("%s did not answer: %s", member.getName(), e.getStatus());
      return Optional.empty();
    } finally {
      channel.shutdownNow();
    }
  }
}
