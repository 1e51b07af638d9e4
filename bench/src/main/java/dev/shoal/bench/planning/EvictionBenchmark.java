package dev.shoal.bench.planning;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.Value;
import dev.shoal.node.eviction.HitDensityPolicy;
import dev.shoal.node.store.ClockReading;
import dev.shoal.node.store.NodeStore;
import dev.shoal.node.store.ObjectCopy;
import dev.shoal.node.store.StoreLayout;
import dev.shoal.node.store.StoreReader;
import dev.shoal.protocol.hashing.WireHashes;
import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;

/**
 * Compares the hit ratio of a node's real store and eviction policy with Caffeine's and LRU's. Each
 * starts empty, and every miss is filled.
 */
final class EvictionBenchmark {
  private static final ClockReading NOW = new ClockReading(0, 0);
  private static final long STORE_BYTES = 64 << 20;

  /**
   * The reads between updates of the policy with the store's usage. A real node does that on a
   * timer.
   */
  private static final int READS_PER_FIT = 1000;

  /**
   * A trace file and the cache size to use for it. {@code keyBytes} is the width of a binary key,
   * or 0 for a text file with one key on each line.
   */
  private record Trace(String file, int keyBytes, int items) {}

  private static final List<Trace> TRACES =
      List.of(
          new Trace("web07.trace.xz", Integer.BYTES, 1200),
          new Trace("orm-busy.trace.xz", Integer.BYTES, 4096),
          new Trace("scarab-recs.trace.xz", Long.BYTES, 100_000),
          new Trace("multi2.trace.gz", 0, 1800),
          new Trace("sprite.trace.gz", 0, 400));

  private EvictionBenchmark() {}

  static void run(DataFolder data) throws IOException {
    double[] means = new double[3];
    System.out.println("trace                   items   Shoal  Caffeine     LRU");
    for (Trace trace : TRACES) {
      long[] keys = keysOf(trace, data);
      double[] ratios = {
        shoal(keys, trace.items()), caffeine(keys, trace.items()), lru(keys, trace.items())
      };
      System.out.printf(
          "%-21s %7d  %6.2f  %8.2f  %6.2f%n",
          trace.file(), trace.items(), ratios[0], ratios[1], ratios[2]);
      Arrays.setAll(means, i -> means[i] + ratios[i] / TRACES.size());
    }
    System.out.printf("%-29s  %6.2f  %8.2f  %6.2f%n", "mean", means[0], means[1], means[2]);
  }

  private static long[] keysOf(Trace trace, DataFolder data) throws IOException {
    if (trace.keyBytes() == 0) {
      return data.lines(trace.file()).stream()
          .filter(line -> line.matches("[0-9]+"))
          .mapToLong(Long::parseLong)
          .toArray();
    }
    ByteBuffer bytes = ByteBuffer.wrap(data.read(trace.file()));
    long[] keys = new long[bytes.remaining() / trace.keyBytes()];
    Arrays.setAll(keys, _ -> trace.keyBytes() == Long.BYTES ? bytes.getLong() : bytes.getInt());
    return keys;
  }

  private static double shoal(long[] keys, int items) {
    HitDensityPolicy policy = new HitDensityPolicy("node");
    NodeStore store =
        NodeStore.inProcess(StoreLayout.of(STORE_BYTES, 1, OptionalLong.of(items)), policy, 1);
    IntStream.range(0, WireHashes.SLOTS).forEach(slot -> store.leases().extend(slot, 100, 0));
    StoreReader reader = store.newReader();
    AtomicLong reads = new AtomicLong();
    return hitPercent(
        keys,
        number -> {
          if (reads.getAndIncrement() % READS_PER_FIT == 0) {
            policy.fit(store.usage());
          }
          ByteString key = ByteString.copyFromUtf8("key:" + number);
          long hash = WireHashes.ofKey(key);
          if (reader.read(hash, key, NOW) != null) {
            return true;
          }
          ObjectCopy copy = new ObjectCopy(key, Value.getDefaultInstance(), 1);
          int epoch = store.leases().term(WireHashes.slotOf(hash));
          store.partition(store.partitionOf(hash)).put(hash, copy, epoch, true, NOW, _ -> {});
          return false;
        });
  }

  private static double caffeine(long[] keys, int items) {
    Cache<Long, Boolean> cache =
        Caffeine.newBuilder()
            .maximumSize(items)
            .initialCapacity(items)
            .executor(Runnable::run)
            .build();
    return hitPercent(
        keys,
        key -> {
          if (cache.getIfPresent(key) != null) {
            return true;
          }
          cache.put(key, true);
          return false;
        });
  }

  private static double lru(long[] keys, int items) {
    LongLinkedOpenHashSet cache = new LongLinkedOpenHashSet();
    return hitPercent(
        keys,
        key -> {
          boolean hit = !cache.addAndMoveToLast(key);
          if (cache.size() > items) {
            cache.removeFirstLong();
          }
          return hit;
        });
  }

  private static double hitPercent(long[] keys, LongPredicate hits) {
    return 100.0 * (double) Arrays.stream(keys).filter(hits).count() / keys.length;
  }
}
