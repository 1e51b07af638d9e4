package dev.shoal.bench.speed;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.map.IMap;
import dev.shoal.bench.speed.InterleavedRounds.Contender;
import dev.shoal.bench.speed.InterleavedRounds.Score;
import dev.shoal.client.Shoal;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import net.rubyeye.xmemcached.XMemcachedClient;
import net.spy.memcached.MemcachedClient;

/** Compares Shoal's Java client with the Java clients of its rivals. */
record ClientBenchmarks(
    SingleNodeFleet node,
    ServerProcess memcached,
    ZipfWorkload workload,
    InterleavedRounds rounds) {
  /** Enough client threads to keep a server busy. */
  private static final int THREADS = 8;

  /** Compares batches on a link with Hazelcast's, counting only the servers' CPU time. */
  void grpc() throws IOException {
    try (ServerProcess member = HazelcastMember.start();
        Shoal shoal = connect(false)) {
      HazelcastInstance hazelcast = HazelcastMember.connect(member);
      try {
        IMap<String, byte[]> map = hazelcast.getMap("default");
        for (int first = 0; first < workload.keys(); first += 10_000) {
          map.setAll(entries(first, Math.min(first + 10_000, workload.keys())));
        }
        LoadGenerator ours = new JavaClientLoad(JavaCacheClient.of(shoal), workload, THREADS, true);
        LoadGenerator theirs = new JavaClientLoad(JavaCacheClient.of(map), workload, THREADS, true);
        List<Score> scores =
            rounds.run(
                new Contender(ours, node.server::cpuSeconds),
                new Contender(theirs, member::cpuSeconds));
        row("Calls in batches of 50, keys per CPU-second", scores, 1, "Hazelcast's getAll");
      } finally {
        hazelcast.shutdown();
      }
    }
  }

  /**
   * Compares reads through shared memory with the rivals' reads, counting the CPU time of client
   * and server together.
   */
  void sharedMemory() throws IOException {
    Cache<String, byte[]> caffeine =
        Caffeine.newBuilder().maximumSize(2L * workload.keys()).build();
    caffeine.putAll(entries(0, workload.keys()));
    MemcachedClient spy = new MemcachedClient(memcached.address());
    XMemcachedClient xmemcached = new XMemcachedClient(memcached.address());
    DoubleSupplier own = () -> ServerProcess.cpuSeconds(ProcessHandle.current());
    DoubleSupplier withMemcached = () -> own.getAsDouble() + memcached.cpuSeconds();
    try (Shoal shoal = connect(true);
        MemcachedTextLoad bare =
            new MemcachedTextLoad(memcached, workload, ZipfWorkload.BATCH_KEYS, false)) {
      LoadGenerator ours = new JavaClientLoad(JavaCacheClient.of(shoal), workload, 1, false);
      List<Score> scores =
          rounds.run(
              new Contender(ours, () -> own.getAsDouble() + node.server.cpuSeconds()),
              new Contender(
                  new JavaClientLoad(JavaCacheClient.of(spy), workload, THREADS, false),
                  withMemcached),
              new Contender(
                  new JavaClientLoad(JavaCacheClient.of(xmemcached), workload, THREADS, false),
                  withMemcached),
              new Contender(bare, withMemcached),
              new Contender(
                  new JavaClientLoad(JavaCacheClient.of(caffeine), workload, 1, false), own));
      String measure = "Shared memory in batches of 50, keys per CPU-second of client and server";
      row(measure, scores, 1, "memcached with spymemcached");
      row(measure, scores, 2, "memcached with xmemcached");
      row(measure, scores, 3, "memcached with a client that parses nothing");
      row(measure, scores, 4, "Caffeine");
    } finally {
      spy.shutdown();
      xmemcached.shutdown();
    }
  }

  private Shoal connect(boolean sharedMemory) {
    Shoal.Builder builder = Shoal.builder().address(node.grpcAddress).sharedMemory(sharedMemory);
    return builder.readTimeout(Duration.ofSeconds(30)).connect();
  }

  private static Map<String, byte[]> entries(int first, int end) {
    Map<String, byte[]> entries = new HashMap<>();
    for (int key = first; key < end; key++) {
      entries.put(ZipfWorkload.name(key), JavaClientLoad.VALUE.clone());
    }
    return entries;
  }

  private static void row(String measure, List<Score> scores, int rival, String name) {
    MarkdownTable.row(
        measure, scores.getFirst().perCpuSecond(), name, scores.get(rival).perCpuSecond());
  }
}
