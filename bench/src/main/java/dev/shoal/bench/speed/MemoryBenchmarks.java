package dev.shoal.bench.speed;

import dev.shoal.bench.speed.Rounds.Contender;
import dev.shoal.bench.speed.Rounds.Score;
import java.io.IOException;
import java.util.List;

/** What a node holds, and what holding more does to its speed. */
final class MemoryBenchmarks {
  private static final double GIB = 1 << 30;
  private static final int FEW_KEYS = 400_000;

  private MemoryBenchmarks() {}

  /** Writes new keys until both have been evicting for a while. */
  static void density(LoneNode node, Server memcached, int firstKey) throws IOException {
    int end = (int) (LoneNode.CACHE_BYTES / (Workload.KEY_BYTES + Workload.VALUE_BYTES));
    TextClient.load(node.server, firstKey, end);
    TextClient.load(memcached, firstKey, end);
    long ours = node.status().getUsage().getItems();
    long theirs = Memcached.stat(memcached, "curr_items");
    long slabs = Memcached.stat(memcached, "total_malloced");
    long table = Memcached.stat(memcached, "hash_bytes");
    double perGibibyte = ours * GIB / LoneNode.CACHE_BYTES;
    String measure = "Items per GiB of cache memory, index and directory included";
    Table.row(
        measure, perGibibyte, "memcached, hash table included", theirs * GIB / (slabs + table));
    Table.row(measure, perGibibyte, "memcached, slabs alone", theirs * GIB / slabs);
    long ourBytes = node.server.residentBytes();
    long theirBytes = memcached.residentBytes();
    Table.row(
        "Whole process when full, MiB",
        ourBytes / GIB * 1024,
        "memcached",
        theirBytes / GIB * 1024);
    Table.row(
        "Items per GiB of the whole process",
        ours * GIB / ourBytes,
        "memcached",
        theirs * GIB / theirBytes);
  }

  /** Multi-gets, as the cost of a single get is nearly all the network's. */
  static void growth(Rounds rounds) throws IOException {
    try (LoneNode few = new LoneNode();
        LoneNode many = new LoneNode()) {
      TextClient.load(few.server, 0, FEW_KEYS);
      TextClient.load(many.server, 0, 10 * FEW_KEYS);
      try (TextLoad small = new TextLoad(few.server, new Workload(FEW_KEYS), TextBenchmarks.BATCH);
          TextLoad large =
              new TextLoad(many.server, new Workload(10 * FEW_KEYS), TextBenchmarks.BATCH)) {
        List<Score> scores =
            rounds.run(
                new Contender(large, many.server::cpuSeconds),
                new Contender(small, few.server::cpuSeconds));
        Table.row(
            "CPU for a key of a multi-get with 4 million items, ns",
            1e9 / scores.get(0).perCpuSecond(),
            "400,000 items",
            1e9 / scores.get(1).perCpuSecond());
      }
    }
  }
}
