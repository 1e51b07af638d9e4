package dev.shoal.bench.speed;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.cache.v1.SetResponse;
import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/** Measures a node under more work than it can do, and with many idle connections. */
record OverloadBenchmarks(SingleNodeFleet node, ZipfWorkload workload) {
  private static final int IDLE_CONNECTIONS = 10_000;
  private static final int BATCH = 1000;
  private static final Duration FLOOD_DURATION = Duration.ofSeconds(10);
  private static final Duration CALL_TIMEOUT = Duration.ofSeconds(2);
  private static final double MIB = 1 << 20;

  /**
   * Offers the node twice what it can serve. A batch of writes costs the node far more than its
   * sender, so one core is enough to overload another.
   */
  void flood() {
    SetRequest.Builder batch = SetRequest.newBuilder();
    for (int key = 0; key < BATCH; key++) {
      var entry = batch.addEntriesBuilder();
      entry.setKey(ByteString.copyFromUtf8(ZipfWorkload.name(key * 997)));
      entry.getValueBuilder().setData(ByteString.copyFrom(JavaClientLoad.VALUE));
    }
    SetRequest request = batch.build();
    capacity(request);
    double capacity = capacity(request);
    double before = node.server.residentBytes() / MIB;
    Map<Status.Code, Integer> first = offer(request, 2 * capacity);
    double midway = node.server.residentBytes() / MIB;
    Map<Status.Code, Integer> second = offer(request, 2 * capacity);
    MarkdownTable.row("Process after 10 s of twice its capacity, MiB", midway, "before", before);
    MarkdownTable.row(
        "After 10 s more, MiB", node.server.residentBytes() / MIB, "after the first 10", midway);
    MarkdownTable.row(
        "Batches served a second meanwhile",
        second.getOrDefault(Status.Code.OK, 0) / (double) FLOOD_DURATION.toSeconds(),
        "its capacity",
        capacity);
    System.err.println("The flood's calls ended as " + first + ", then " + second);
  }

  void idleConnections() throws IOException {
    double before = node.server.residentBytes() / MIB;
    List<SocketChannel> idle = new ArrayList<>();
    try {
      while (idle.size() < IDLE_CONNECTIONS) {
        MemcachedTextClient client = new MemcachedTextClient(node.server.address());
        idle.add(client.channel);
        client.addGet(workload, idle.size(), 1);
        client.exchange();
      }
      MarkdownTable.row(
          "Process with 10,000 idle connections, MiB",
          node.server.residentBytes() / MIB,
          "before",
          before);
    } finally {
      for (SocketChannel channel : idle) {
        channel.close();
      }
    }
  }

  /** Measures the batches per second that the node serves when it is kept busy. */
  private double capacity(SetRequest request) {
    Map<Status.Code, Integer> ends = new ConcurrentSkipListMap<>();
    AtomicInteger open = new AtomicInteger();
    Duration length = Duration.ofSeconds(4);
    for (long end = System.nanoTime() + length.toNanos(); System.nanoTime() < end; ) {
      if (open.get() < 4) {
        send(request, open, ends);
      } else {
        LockSupport.parkNanos(100_000);
      }
    }
    return ends.getOrDefault(Status.Code.OK, 0) / (double) length.toSeconds();
  }

  private Map<Status.Code, Integer> offer(SetRequest request, double perSecond) {
    Map<Status.Code, Integer> ends = new ConcurrentSkipListMap<>();
    AtomicInteger open = new AtomicInteger();
    long start = System.nanoTime();
    for (int call = 0; call < perSecond * FLOOD_DURATION.toSeconds(); call++) {
      LockSupport.parkNanos(start + (long) (call * 1e9 / perSecond) - System.nanoTime());
      send(request, open, ends);
    }
    ServerProcess.await("the flood to end", () -> open.get() == 0);
    return ends;
  }

  private void send(SetRequest request, AtomicInteger open, Map<Status.Code, Integer> ends) {
    open.incrementAndGet();
    CacheGrpc.newStub(node.channel)
        .withDeadlineAfter(CALL_TIMEOUT)
        .set(
            request,
            new StreamObserver<>() {
              @Override
              public void onNext(SetResponse response) {}

              @Override
              public void onError(Throwable failure) {
                end(Status.fromThrowable(failure).getCode());
              }

              @Override
              public void onCompleted() {
                end(Status.Code.OK);
              }

              private void end(Status.Code code) {
                ends.merge(code, 1, Integer::sum);
                open.decrementAndGet();
              }
            });
  }
}
