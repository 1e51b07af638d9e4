package dev.shoal.sidecar.tier;

import com.google.common.collect.Lists;
import com.google.protobuf.ByteString;
import com.google.protobuf.MessageLite;
import dev.shoal.cache.v1.BeginWriteRequest;
import dev.shoal.cache.v1.BeginWriteResponse;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.CallContext;
import dev.shoal.cache.v1.CommitRequest;
import dev.shoal.cache.v1.CommitResponse;
import dev.shoal.cache.v1.CompareAndSetRequest;
import dev.shoal.cache.v1.CompareAndSetResponse;
import dev.shoal.cache.v1.DeleteRequest;
import dev.shoal.cache.v1.DeleteResponse;
import dev.shoal.cache.v1.EndWriteRequest;
import dev.shoal.cache.v1.EndWriteResponse;
import dev.shoal.cache.v1.Entry;
import dev.shoal.cache.v1.FillRequest;
import dev.shoal.cache.v1.FillResponse;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResponse;
import dev.shoal.cache.v1.InvalidateRequest;
import dev.shoal.cache.v1.InvalidateResponse;
import dev.shoal.cache.v1.LeasedKey;
import dev.shoal.cache.v1.RenewWriteRequest;
import dev.shoal.cache.v1.RenewWriteResponse;
import dev.shoal.cache.v1.ScanRequest;
import dev.shoal.cache.v1.ScanResponse;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.cache.v1.SetResponse;
import dev.shoal.cache.v1.SnapshotGetRequest;
import dev.shoal.cache.v1.SnapshotGetResponse;
import dev.shoal.fleet.v1.Member;
import dev.shoal.frontend.api.CacheApi;
import dev.shoal.frontend.api.KeyScanner;
import dev.shoal.runtime.grpc.LinkTransport;
import dev.shoal.runtime.tls.MutualTls;
import dev.shoal.sidecar.fleet.FleetRoutingState;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.netty.channel.EventLoopGroup;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The cache API of a sidecar, which forwards each call to one node, or splits a batch of reads
 * among several. Any node answers any call correctly, so the choice of node affects only speed.
 */
public final class ForwardingCache implements CacheApi, KeyScanner, AutoCloseable {
  private final NodeChannelPool nodes;
  private final SplitReads splitReads = new SplitReads();

  ForwardingCache(Function<Member, NodeChannel> connect) {
    nodes = new NodeChannelPool(connect);
  }

  /** Creates a cache that calls members on loops from {@link NativeSockets}. */
  public static ForwardingCache of(
      EventLoopGroup loops, Function<String, ManagedChannel> channels, MutualTls tls) {
    LinkTransport transport = new LinkTransport(tls);
    return new ForwardingCache(member ->
        new NodeChannel(member, channels.apply(member.getGrpcAddress()), loops, transport));
  }

  public void update(FleetRoutingState fleet) {
    nodes.update(fleet);
  }

  @Override
  public CompletableFuture<GetResponse> get(GetRequest request) {
    // A caller that takes leases fills through the one node that the response names.
    boolean maySplit =
        request.getKeysCount() > 1
            && !request.getLease()
            && request.getContext().getRequestType().isEmpty()
            && request.getContext().getNode().isEmpty()
            && !splitReads.isPaused();
    List<SplitReads.Part> parts = maySplit ? nodes.split(request.getKeysList()) : List.of();
    return parts.isEmpty()
        ? getWhole(request, null)
        : splitReads.read(request, parts, failed -> getWhole(request, failed));
  }

  @Override
  public CompletableFuture<FillResponse> fill(FillRequest request) {
    return write(
        CacheGrpc.getFillMethod(), request, request.getContext(), keys(request.getEntriesList()));
  }

  @Override
  public CompletableFuture<SetResponse> set(SetRequest request) {
    List<ByteString> keys = Lists.transform(request.getEntriesList(), Entry::getKey);
    return write(CacheGrpc.getSetMethod(), request, request.getContext(), keys);
  }

  @Override
  public CompletableFuture<DeleteResponse> delete(DeleteRequest request) {
    return write(CacheGrpc.getDeleteMethod(), request, request.getContext(), request.getKeysList());
  }

  @Override
  public CompletableFuture<BeginWriteResponse> beginWrite(BeginWriteRequest request) {
    return write(
        CacheGrpc.getBeginWriteMethod(), request, request.getContext(), request.getKeysList());
  }

  @Override
  public CompletableFuture<RenewWriteResponse> renewWrite(RenewWriteRequest request) {
    List<ByteString> keys = keys(request.getEntriesList());
    return write(CacheGrpc.getRenewWriteMethod(), request, request.getContext(), keys);
  }

  @Override
  public CompletableFuture<EndWriteResponse> endWrite(EndWriteRequest request) {
    List<ByteString> keys = keys(request.getEntriesList());
    return write(CacheGrpc.getEndWriteMethod(), request, request.getContext(), keys);
  }

  @Override
  public CompletableFuture<CompareAndSetResponse> compareAndSet(CompareAndSetRequest request) {
    List<ByteString> keys = List.of(request.getKey());
    return write(CacheGrpc.getCompareAndSetMethod(), request, request.getContext(), keys);
  }

  @Override
  public CompletableFuture<InvalidateResponse> invalidate(InvalidateRequest request) {
    return write(
        CacheGrpc.getInvalidateMethod(), request, CallContext.getDefaultInstance(), List.of());
  }

  @Override
  public CompletableFuture<ScanResponse> scan(ScanRequest request) {
    return call(
        nodes.choose(CallContext.getDefaultInstance(), List.of(), 0, null),
        CacheGrpc.getScanMethod(),
        request);
  }

  @Override
  public CompletableFuture<SnapshotGetResponse> snapshotGet(SnapshotGetRequest request) {
    NodeChannel node =
        nodes.choose(request.getContext(), request.getKeysList(), request.getKeysCount(), null);
    return call(node, CacheGrpc.getSnapshotGetMethod(), request);
  }

  @Override
  public CompletableFuture<CommitResponse> commit(CommitRequest request) {
    List<ByteString> keys = Lists.transform(request.getWritesList(), Entry::getKey);
    return write(CacheGrpc.getCommitMethod(), request, request.getContext(), keys);
  }

  @Override
  public void close() {
    nodes.update(FleetRoutingState.UNKNOWN);
  }

  private CompletableFuture<GetResponse> getWhole(
      GetRequest request, @Nullable NodeChannel failed) {
    NodeChannel first = choose(request, failed);
    return call(first, CacheGrpc.getGetMethod(), request)
        .exceptionallyCompose(failure -> {
          boolean unavailable = Status.fromThrowable(failure).getCode() == Status.Code.UNAVAILABLE;
          NodeChannel second = unavailable ? choose(request, first) : null;
          return second == null
              ? CompletableFuture.failedFuture(failure)
              : second.call(CacheGrpc.getGetMethod(), request);
        });
  }

  private @Nullable NodeChannel choose(GetRequest request, @Nullable NodeChannel failed) {
    return nodes.choose(
        request.getContext(), request.getKeysList(), request.getKeysCount(), failed);
  }

  // A write is never retried, because the repeat could land after another caller's later write and
  // undo it.
  private <Q extends MessageLite, R extends MessageLite> CompletableFuture<R> write(
      MethodDescriptor<Q, R> method, Q request, CallContext context, List<ByteString> keys) {
    return call(nodes.choose(context, keys, 0, null), method, request);
  }

  private static <Q extends MessageLite, R extends MessageLite> CompletableFuture<R> call(
      @Nullable NodeChannel node, MethodDescriptor<Q, R> method, Q request) {
    if (node == null) {
      return CompletableFuture.failedFuture(
          Status.UNAVAILABLE
              .withDescription("the sidecar knows of no active cache node; is the fleet ready?")
              .asRuntimeException());
    }
    return node.call(method, request);
  }

  private static List<ByteString> keys(List<LeasedKey> entries) {
    return Lists.transform(entries, LeasedKey::getKey);
  }
}
