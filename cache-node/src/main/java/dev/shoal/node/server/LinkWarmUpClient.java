package dev.shoal.node.server;

import com.google.protobuf.ByteString;
import com.google.protobuf.MessageLite;
import dev.shoal.cache.v1.BeginWriteRequest;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.CallContext;
import dev.shoal.cache.v1.CommitRequest;
import dev.shoal.cache.v1.EndWriteRequest;
import dev.shoal.cache.v1.Entry;
import dev.shoal.cache.v1.FillRequest;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.LeasedKey;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.cache.v1.SnapshotGetRequest;
import dev.shoal.cache.v1.Value;
import dev.shoal.frontend.warmup.WarmUpCommands;
import dev.shoal.link.Link;
import dev.shoal.link.UnaryCall;
import dev.shoal.local.v1.GetRestRequest;
import dev.shoal.local.v1.SharedMemoryGrpc;
import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.runtime.grpc.LinkTransport;
import dev.shoal.runtime.grpc.NativeSockets;
import dev.shoal.runtime.tls.MutualTls;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.netty.channel.EventLoopGroup;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * Makes the calls of the Java client and of a sidecar on a link, for a {@link NodeWarmUp}. It
 * ignores their failures, as a new fleet refuses calls for a moment.
 */
final class LinkWarmUpClient implements AutoCloseable {
  private static final Duration TIMEOUT = Duration.ofSeconds(5);
  private static final int CALLS_OF_A_KIND = 4;

  private final EventLoopGroup loops = NativeSockets.newLoops(1, "warm-up");
  private final SplittableRandom random = new SplittableRandom(2);
  private final ManagedChannel channel;
  private final Link link;
  private final boolean snapshot;

  LinkWarmUpClient(String address, MutualTls tls, boolean snapshot) {
    this.snapshot = snapshot;
    channel =
        GrpcTransport.channel(address, tls)
            .eventLoopGroup(loops)
            .channelType(NativeSockets.clientChannel())
            .directExecutor()
            .build();
    link = new LinkTransport(tls).linkTo(address, loops.next());
  }

  void round() {
    if (link.greeting() == null) {
      return;
    }
    List<CompletableFuture<?>> started = new ArrayList<>();
    for (int i = 0; i < CALLS_OF_A_KIND; i++) {
      started.add(
          call(CacheGrpc.getSetMethod(), SetRequest.newBuilder().addEntries(entry()).build()));
      started.add(call(CacheGrpc.getGetMethod(), GetRequest.newBuilder().addKeys(key()).build()));
      started.add(
          call(
              CacheGrpc.getGetMethod(),
              GetRequest.newBuilder().addKeys(key()).addKeys(key()).addKeys(key()).build()));
      started.add(snapshot ? transact() : readThrough());
    }
    started.add(writeUnderLease());
    CompletableFuture.allOf(started.toArray(CompletableFuture<?>[]::new))
        .handle((done, failure) -> true)
        .join();
  }

  @Override
  public void close() {
    link.close();
    channel.shutdownNow();
    loops.shutdownGracefully(0, 1, TimeUnit.SECONDS);
  }

  private CompletableFuture<?> readThrough() {
    LeasedKey.Builder leased = leasedKey();
    GetRequest.Builder get =
        GetRequest.newBuilder()
            .setContext(CallContext.newBuilder().setRequestType("GET /"))
            .setLease(true)
            .addKeys(leased.getKey());
    return call(
            SharedMemoryGrpc.getGetRestMethod(), GetRestRequest.newBuilder().setRest(get).build())
        .thenCompose(read ->
            call(
                CacheGrpc.getFillMethod(),
                FillRequest.newBuilder()
                    .addEntries(leased.setLease(read.getResults(0).getLease()))
                    .build()));
  }

  private CompletableFuture<?> writeUnderLease() {
    LeasedKey.Builder leased = leasedKey();
    return call(
            CacheGrpc.getBeginWriteMethod(),
            BeginWriteRequest.newBuilder().addKeys(leased.getKey()).build())
        .thenCompose(begun ->
            call(
                CacheGrpc.getEndWriteMethod(),
                EndWriteRequest.newBuilder()
                    .addEntries(leased.setLease(begun.getLeases(0)))
                    .build()));
  }

  private CompletableFuture<?> transact() {
    Entry write = entry();
    return call(
            CacheGrpc.getSnapshotGetMethod(),
            SnapshotGetRequest.newBuilder().addKeys(key()).addKeys(key()).build())
        .thenCompose(read ->
            call(
                CacheGrpc.getCommitMethod(),
                CommitRequest.newBuilder()
                    .setSnapshot(read.getSnapshot())
                    .addWrites(write)
                    .build()));
  }

  private <Q extends MessageLite, R extends MessageLite> CompletableFuture<R> call(
      MethodDescriptor<Q, R> method, Q request) {
    UnaryCall<Q, R> call = new UnaryCall<>(channel, method, request, TIMEOUT);
    link.start(call);
    return call.result();
  }

  private Entry entry() {
    return Entry.newBuilder().setKey(key()).setValue(value()).build();
  }

  private LeasedKey.Builder leasedKey() {
    return LeasedKey.newBuilder().setKey(key()).setValue(value());
  }

  private ByteString key() {
    return ByteString.copyFromUtf8(WarmUpCommands.key(random));
  }

  private Value value() {
    return Value.newBuilder()
        .setData(ByteString.copyFromUtf8(WarmUpCommands.value(random)))
        .build();
  }
}
