package dev.shoal.sidecar.tier;

import com.google.protobuf.MessageLite;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.fleet.v1.Member;
import dev.shoal.link.Link;
import dev.shoal.link.UnaryCall;
import dev.shoal.runtime.grpc.LinkTransport;
import io.grpc.ConnectivityState;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.util.concurrent.EventExecutor;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The gRPC channel and the links to one incarnation of a cache node. A restarted node gets new
 * ones.
 */
final class NodeChannel implements AutoCloseable {
  /** Long enough for a write to wait out a failover. */
  private static final Duration DEADLINE = Duration.ofSeconds(15);

  /** Invalidating or scanning takes time in proportion to the number of keys. */
  private static final Duration FLEET_WIDE_DEADLINE = Duration.ofMinutes(5);

  private record LoopLink(EventLoop loop, Link link) {}

  private final Member member;
  private final ManagedChannel channel;

  /** Each event loop has a link of its own, so that a call stays on the thread that read it. */
  private final List<LoopLink> links = new ArrayList<>();

  private final AtomicInteger inFlight = new AtomicInteger();
  private volatile boolean countsCalls;

  NodeChannel(
      Member member, ManagedChannel channel, EventLoopGroup loops, LinkTransport transport) {
    this.member = member;
    this.channel = channel;
    channel.getState(/* requestConnection= */ true);
    for (EventExecutor executor : loops) {
      EventLoop loop = (EventLoop) executor;
      links.add(new LoopLink(loop, transport.linkTo(member.getGrpcAddress(), loop)));
    }
    links.getFirst().link().connectIfDue();
  }

  String name() {
    return member.getName();
  }

  boolean isTo(Member other) {
    return member.getName().equals(other.getName())
        && member.getIncarnation() == other.getIncarnation();
  }

  boolean isReachable() {
    return channel.getState(false) != ConnectivityState.TRANSIENT_FAILURE;
  }

  /** Counting costs a little on each call, so it is on only where {@link #inFlight} is needed. */
  void countCalls(boolean on) {
    countsCalls = on;
  }

  int inFlight() {
    return inFlight.get();
  }

  void reconnect() {
    channel.resetConnectBackoff();
  }

  <Q extends MessageLite, R extends MessageLite> CompletableFuture<R> call(
      MethodDescriptor<Q, R> method, Q request) {
    return call(
        method,
        request,
        method.equals(CacheGrpc.getInvalidateMethod()) || method.equals(CacheGrpc.getScanMethod())
            ? FLEET_WIDE_DEADLINE
            : DEADLINE);
  }

  <Q extends MessageLite, R extends MessageLite> CompletableFuture<R> call(
      MethodDescriptor<Q, R> method, Q request, Duration deadline) {
    UnaryCall<Q, R> call = new UnaryCall<>(channel, method, request, deadline);
    if (countsCalls) {
      inFlight.incrementAndGet();
      var _ = call.result().whenComplete((_, _) -> inFlight.decrementAndGet());
    }
    linkOfThisThread().start(call);
    return call.result();
  }

  /** The calls under way still finish. */
  @Override
  public void close() {
    links.forEach(own -> own.link().close());
    channel.shutdown();
  }

  private Link linkOfThisThread() {
    for (LoopLink own : links) {
      if (own.loop().inEventLoop()) {
        return own.link();
      }
    }
    return links.getFirst().link();
  }
}
