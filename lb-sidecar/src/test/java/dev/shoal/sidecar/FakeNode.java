package dev.shoal.sidecar;

import com.google.common.collect.Iterators;
import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.DeleteRequest;
import dev.shoal.cache.v1.DeleteResponse;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResponse;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.cache.v1.Value;
import dev.shoal.fleet.v1.GetPlanRequest;
import dev.shoal.fleet.v1.NodeControlGrpc;
import dev.shoal.fleet.v1.PlanChunk;
import dev.shoal.fleet.v1.Routing;
import dev.shoal.fleet.v1.View;
import dev.shoal.fleet.v1.WatchRoutingRequest;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.protocol.routing.PlanTransfer;
import dev.shoal.runtime.grpc.GrpcTransport;
import io.grpc.Server;
import io.grpc.Status;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** A node that tells of the routing it is given, and answers every key with its own name. */
final class FakeNode implements AutoCloseable {
  final AtomicInteger deletes = new AtomicInteger();
  volatile int paddingBytes;
  volatile boolean answersGets = true;
  final AtomicLong planBytesSent = new AtomicLong();

  private final String name;
  private final Server server;
  private final List<StreamObserver<Routing>> watchers = new ArrayList<>();
  private Routing routing = Routing.getDefaultInstance();
  private volatile List<PlanTable> latestTwo = List.of(PlanTable.NONE);

  FakeNode(String name, int port) throws IOException {
    this.name = name;
    server =
        GrpcTransport.server(new InetSocketAddress("127.0.0.1", port))
            .addService(new Control())
            .addService(new Cache())
            .addService(PlanTransfer.relay(this::answer))
            .build()
            .start();
  }

  int port() {
    return server.getPort();
  }

  String address() {
    return "127.0.0.1:" + port();
  }

  synchronized void publish(View view, PlanTable active) {
    latestTwo = List.of(active, latestTwo.getFirst());
    routing =
        Routing.newBuilder()
            .setView(view)
            .setActivePlan(active.number())
            .setGroupChecksum(active.groups().checksum())
            .build();
    watchers.forEach(watcher -> watcher.onNext(routing));
  }

  @Override
  public void close() throws InterruptedException {
    server.shutdownNow().awaitTermination();
  }

  private Optional<Iterator<PlanChunk>> answer(GetPlanRequest request) {
    return PlanTransfer.answer(request, latestTwo)
        .map(chunks -> Iterators.transform(chunks, this::counted));
  }

  private PlanChunk counted(PlanChunk chunk) {
    planBytesSent.addAndGet(chunk.getSerializedSize());
    return chunk;
  }

  private final class Control extends NodeControlGrpc.NodeControlImplBase {
    @Override
    public void watchRouting(WatchRoutingRequest request, StreamObserver<Routing> watcher) {
      ((ServerCallStreamObserver<Routing>) watcher).setOnCancelHandler(() -> {});
      synchronized (FakeNode.this) {
        watchers.add(watcher);
        watcher.onNext(routing);
      }
    }
  }

  private final class Cache extends CacheGrpc.CacheImplBase {
    @Override
    public void get(GetRequest request, StreamObserver<GetResponse> response) {
      if (!answersGets) {
        return;
      }
      GetResult hit =
          GetResult.newBuilder()
              .setOutcome(Outcome.OUTCOME_LOCAL)
              .setValue(
                  Value.newBuilder()
                      .setData(ByteString.copyFromUtf8(name + " ".repeat(paddingBytes))))
              .build();
      GetResponse.Builder answer = GetResponse.newBuilder().setNode(name);
      request.getKeysList().forEach(key -> answer.addResults(hit));
      response.onNext(answer.build());
      response.onCompleted();
    }

    @Override
    public void delete(DeleteRequest request, StreamObserver<DeleteResponse> response) {
      deletes.incrementAndGet();
      response.onError(Status.UNAVAILABLE.withDescription("no majority").asException());
    }
  }
}
