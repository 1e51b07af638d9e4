package dev.shoal.bench.speed;

import dev.shoal.bench.speed.InterleavedRounds.Contender;
import dev.shoal.bench.speed.InterleavedRounds.Score;
import java.io.IOException;
import java.util.List;

/** Measures how many items a node holds, and how its speed changes as it holds more. */
final class MemoryBenchmarks {
  private static final double GIB = 1 << 30;
  private static final int FEW_KEYS = 400_000;

  private MemoryBenchmarks() {}

  /**
   * Writes new keys until both servers have been evicting for a while, and compares how many they
   * keep.
   */
  static void density(SingleNodeFleet node, ServerProcess memcached, int firstKey)
      throws IOException {
    int end =
        (int) (SingleNodeFleet.CACHE_BYTES / (ZipfWorkload.KEY_BYTES + ZipfWorkload.VALUE_BYTES));
    MemcachedTextClient.load(node.server, firstKey, end);
    MemcachedTextClient.load(memcached, firstKey, end);
    long ours = node.status().getUsage().getItems();
    long theirs = MemcachedProcess.stat(memcached, "curr_items");
    long slabs = MemcachedProcess.stat(memcached, "total_malloced");
    long table = MemcachedProcess.stat(memcached, "hash_bytes");
    double perGibibyte = ours * GIB / SingleNodeFleet.CACHE_BYTES;
    String measure = "Items per GiB of cache memory, index and directory included";
    MarkdownTable.row(
        measure, perGibibyte, "memcached, hash table included", theirs * GIB / (slabs + table));
    MarkdownTable.row(measure, perGibibyte, "memcached, slabs alone", theirs * GIB / slabs);
    long ourBytes = node.server.residentBytes();
    long theirBytes = memcached.residentBytes();
    MarkdownTable.row(
        "Whole process when full, MiB",
        ourBytes / GIB * 1024,
        "memcached",
        theirBytes / GIB * 1024);
    MarkdownTable.row(
        "Items per GiB of the whole process",
        ours * GIB / ourBytes,
        "memcached",
        theirs * GIB / theirBytes);
  }

  /**
   * Compares a small store with one ten times as large. It uses multi-gets, because nearly all the
   * cost of a single get is in the network.
   */
  static void growth(InterleavedRounds rounds) throws IOException {
    try (SingleNodeFleet few = new SingleNodeFleet();
        SingleNodeFleet many = new SingleNodeFleet()) {
      MemcachedTextClient.load(few.server, 0, FEW_KEYS);
      MemcachedTextClient.load(many.server, 0, 10 * FEW_KEYS);
      try (MemcachedTextLoad small =
              new MemcachedTextLoad(
                  few.server, new ZipfWorkload(FEW_KEYS), ZipfWorkload.BATCH_KEYS);
          MemcachedTextLoad large =
              new MemcachedTextLoad(
                  many.server, new ZipfWorkload(10 * FEW_KEYS), ZipfWorkload.BATCH_KEYS)) {
        List<Score> scores =
            rounds.run(
                new Contender(large, many.server::cpuSeconds),
                new Contender(small, few.server::cpuSeconds));
        MarkdownTable.row(
            "CPU for a key of a multi-get with 4 million items, ns",
            1e9 / scores.get(0).perCpuSecond(),
            "400,000 items",
            1e9 / scores.get(1).perCpuSecond());
      }
    }
  }
}
