package dev.shoal.client.fleet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.io.Closer;
import dev.shoal.client.Cache;
import dev.shoal.client.CacheUnavailableException;
import dev.shoal.client.Codec;
import dev.shoal.client.Shoal;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.View;
import dev.shoal.node.server.LinkCuttingRelay;
import dev.shoal.node.server.LoopbackFleet;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.runtime.grpc.NativeSockets;
import dev.shoal.runtime.tls.MutualTls;
import dev.shoal.sidecar.fleet.FleetRoutingState;
import dev.shoal.sidecar.tier.CacheTierServers;
import io.netty.channel.EventLoopGroup;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Clients on the Unix socket, on links and behind a sidecar read and write while links are cut and
 * stalled, threads are interrupted and a node restarts. The system property {@code shoal.rounds}
 * makes the run longer than its one round for each relay.
 */
class BrokenLinksTest {
  private static final int NODES = 3;
  private static final int KEYS = 8;
  private static final Duration TIMEOUT = Duration.ofMinutes(2);

  @TempDir Path directory;
  private final List<LinkCuttingRelay> relays = new ArrayList<>();
  private final List<Cache<String, String>> caches = new ArrayList<>();

  /** For each key, the number of the latest write that was acknowledged. */
  private final AtomicLongArray acknowledged = new AtomicLongArray(KEYS);

  /** A write that failed may take effect at any later time, so its value is never stale. */
  private final Set<String> failedWrites = ConcurrentHashMap.newKeySet();

  private final AtomicLong lastNumber = new AtomicLong();
  private final LongAdder reads = new LongAdder();
  private final LongAdder hits = new LongAdder();
  private final LongAdder writes = new LongAdder();
  private final List<Thread> threads = new CopyOnWriteArrayList<>();
  private final List<Future<?>> workers = new ArrayList<>();
  private volatile boolean done;

  @Test
  void noReadIsStaleOrAnothers() throws Exception {
    try (Closer opened = Closer.create();
        LoopbackFleet fleet =
            new LoopbackFleet(
                NODES,
                2,
                Consistency.CONSISTENCY_STRONG,
                directory,
                port -> relayTo(port, opened));
        ExecutorService pool = Executors.newCachedThreadPool()) {
      List<LinkCuttingRelay> betweenNodes = List.copyOf(relays);
      List<Shoal> clients =
          List.of(
              client("127.0.0.1:" + fleet.node(0).grpcPort(), true),
              client("127.0.0.1:" + fleet.node(2).grpcPort(), true),
              client(relayTo(fleet.node(1).grpcPort(), opened), false),
              client(relayTo(startSidecar(betweenNodes, opened), opened), false));
      try {
        for (int i = 0; i < clients.size(); i++) {
          int number = i;
          workers.add(pool.submit(() -> repeat(number, this::readOne)));
          workers.add(pool.submit(() -> repeat(number, random -> writeOne(number, random))));
        }
        disturb(fleet);
      } finally {
        done = true;
        relays.forEach(LinkCuttingRelay::resume);
      }
      for (Future<?> worker : workers) {
        worker.get();
      }
      clients.forEach(Shoal::close);
      assertThat(relays).allSatisfy(relay -> assertThat(relay.linkBytes()).isGreaterThan(1000));
      System.out.printf(
          "%s reads, %s hits, %s writes, %d failed writes%n",
          reads, hits, writes, failedWrites.size());
    }
    await()
        .atMost(TIMEOUT)
        .until(() ->
            Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().startsWith("shoal-link")));
  }

  private void disturb(LoopbackFleet fleet) throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    for (int round = 0; round < Integer.getInteger("shoal.rounds", relays.size()); round++) {
      awaitProgress(writes, 50);
      awaitProgress(hits, 200);
      LinkCuttingRelay relay = relays.get(round % relays.size());
      if (round % 3 == 0) {
        int failed = failedWrites.size();
        relays.forEach(LinkCuttingRelay::stall);
        awaitOrFailure(() -> failedWrites.size() > failed);
        if (random.nextBoolean()) {
          relay.cut();
        }
        relays.forEach(LinkCuttingRelay::resume);
      } else {
        relay.cut();
      }
      threads.forEach(Thread::interrupt);
      if (round % 50 == 4) {
        fleet.restart(2);
      }
    }
  }

  private void awaitProgress(LongAdder counter, int more) {
    long goal = counter.sum() + more;
    awaitOrFailure(() -> counter.sum() >= goal);
  }

  private void awaitOrFailure(Callable<Boolean> condition) {
    await()
        .atMost(TIMEOUT)
        .pollInterval(Duration.ofMillis(5))
        .until(() -> condition.call() || workers.stream().anyMatch(Future::isDone));
  }

  private void repeat(int seed, Consumer<SplittableRandom> step) {
    threads.add(Thread.currentThread());
    SplittableRandom random = new SplittableRandom(seed);
    while (!done) {
      step.accept(random);
      Thread.interrupted();
      // A read from shared memory never blocks, and would otherwise starve the nodes.
      LockSupport.parkNanos(10_000);
    }
  }

  private void readOne(SplittableRandom random) {
    int key = random.nextInt(KEYS);
    long floor = acknowledged.get(key);
    String value = caches.get(random.nextInt(caches.size())).getIfPresent("k" + key);
    reads.increment();
    if (value != null) {
      hits.increment();
      assertThat(value).startsWith(key + ":");
      if (!failedWrites.contains(value)) {
        assertThat(Long.parseLong(value.substring(value.indexOf(':') + 1)))
            .isGreaterThanOrEqualTo(floor);
      }
    }
  }

  /** Each key has one writer, whose numbers rise, and which uses every client. */
  private void writeOne(int writer, SplittableRandom random) {
    int key = writer + caches.size() * random.nextInt(KEYS / caches.size());
    long number = lastNumber.incrementAndGet();
    try {
      caches.get(random.nextInt(caches.size())).set("k" + key, key + ":" + number);
      acknowledged.set(key, number);
      writes.increment();
    } catch (CacheUnavailableException unknown) {
      failedWrites.add(key + ":" + number);
    }
  }

  private Shoal client(String address, boolean inPod) {
    Shoal client =
        Shoal.builder()
            .address(address)
            .sharedMemory(inPod)
            .readTimeout(Duration.ofMillis(100))
            .writeTimeout(Duration.ofMillis(200))
            .connect();
    caches.add(client.cache("test", Codec.strings(), Codec.strings()));
    return client;
  }

  private String relayTo(int port, Closer opened) {
    try {
      LinkCuttingRelay relay = new LinkCuttingRelay(port);
      opened.register(relay::close);
      relays.add(relay);
      return relay.address();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static int startSidecar(List<LinkCuttingRelay> nodes, Closer opened) throws IOException {
    EventLoopGroup loops = NativeSockets.newLoops(1, "sidecar");
    opened.register(() -> loops.shutdownGracefully(0, 1, TimeUnit.SECONDS));
    CacheTierServers tier =
        new CacheTierServers(
            loops, address -> GrpcTransport.channel(address).build(), MutualTls.NONE);
    opened.register(tier::close);
    View.Builder view = View.newBuilder();
    for (int id = 1; id <= nodes.size(); id++) {
      view.addMembersBuilder()
          .setId(id)
          .setName("node-" + id)
          .setGrpcAddress(nodes.get(id - 1).address());
    }
    tier.update(new FleetRoutingState(view.build(), PlanTable.NONE));
    return tier.serveGrpc(new InetSocketAddress("127.0.0.1", 0));
  }
}
