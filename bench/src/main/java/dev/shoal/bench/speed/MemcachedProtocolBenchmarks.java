package dev.shoal.bench.speed;

import dev.shoal.bench.speed.InterleavedRounds.Contender;
import dev.shoal.bench.speed.InterleavedRounds.Score;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.node.tracking.AccessTracker;
import dev.shoal.node.tracking.CallReadSet;
import java.io.IOException;
import java.util.List;
import org.HdrHistogram.Histogram;

/**
 * Compares a node with memcached over the memcached protocol. Both already hold the workload's
 * keys.
 */
record MemcachedProtocolBenchmarks(
    SingleNodeFleet node,
    ServerProcess memcached,
    ZipfWorkload workload,
    InterleavedRounds rounds) {

  private static final int COUNTED_KEYS = 20_000_000;

  void gets() throws IOException {
    try (MemcachedTextLoad ours = new MemcachedTextLoad(node.server, workload, 1);
        MemcachedTextLoad theirs = new MemcachedTextLoad(memcached, workload, 1)) {
      List<Score> scores = compare("Single gets", ours, theirs);
      double rate = scores.get(1).perSecond() / 2;
      List<List<Histogram>> latencies = rounds.latenciesAt(rate, ours, theirs);
      for (String percentile : List.of("50", "99", "99.9")) {
        MarkdownTable.row(
            "p%s latency at %,.0f calls a second, µs".formatted(percentile, rate),
            InterleavedRounds.medianMicros(latencies.get(0), Double.parseDouble(percentile)),
            "memcached",
            InterleavedRounds.medianMicros(latencies.get(1), Double.parseDouble(percentile)));
      }
    }
  }

  void multiGets() throws IOException {
    try (MemcachedTextLoad ours =
            new MemcachedTextLoad(node.server, workload, ZipfWorkload.BATCH_KEYS);
        MemcachedTextLoad theirs =
            new MemcachedTextLoad(memcached, workload, ZipfWorkload.BATCH_KEYS)) {
      compare("Gets of 50 keys", ours, theirs);
    }
  }

  /**
   * Measures what sampling costs a node. No call names a request type, so each call counts as a
   * type of its own, which is the worst case.
   */
  void tracking() throws IOException {
    for (int keys : new int[] {1, ZipfWorkload.BATCH_KEYS}) {
      try (MemcachedTextLoad load = new MemcachedTextLoad(node.server, workload, keys)) {
        List<Score> scores = rounds.run(withSampling(true, load), withSampling(false, load));
        if (node.analyzer.sampledTypes() == 0) {
          throw new IllegalStateException("the node reported no samples while it was sampling");
        }
        MarkdownTable.row(
            "Gets of %d while sampling, keys per CPU-second".formatted(keys),
            scores.get(0).perCpuSecond(),
            "only counting",
            scores.get(1).perCpuSecond());
        MarkdownTable.row(
            "Counting by itself, ps for each key of those gets",
            countingNanosPerKey(keys) * 1e3,
            "all that the key costs",
            1e12 / scores.get(1).perCpuSecond());
      }
    }
  }

  /**
   * Times the node's code for counting reads by itself, since a node cannot turn counting off for a
   * comparison.
   */
  private double countingNanosPerKey(int keys) {
    AccessTracker tracker = new AccessTracker();
    CallReadSet call = new CallReadSet(keys);
    int size = ZipfWorkload.KEY_BYTES + ZipfWorkload.VALUE_BYTES;
    double[] nanos = new double[rounds.count()];
    for (int round = 0; round < nanos.length; round++) {
      long start = System.nanoTime();
      for (int draw = 0; draw < COUNTED_KEYS; tracker.read(call)) {
        call.begin("");
        for (int i = 0; i < keys; i++) {
          call.add(workload.key(draw++), size, Outcome.OUTCOME_LOCAL);
        }
      }
      nanos[round] = (double) (System.nanoTime() - start) / COUNTED_KEYS;
    }
    return InterleavedRounds.median(nanos);
  }

  private Contender withSampling(boolean sampling, MemcachedTextLoad load) {
    return new Contender(
        length -> {
          node.analyzer.setSampling(sampling);
          return load.run(length);
        },
        node.server::cpuSeconds);
  }

  private List<Score> compare(String what, MemcachedTextLoad ours, MemcachedTextLoad theirs)
      throws IOException {
    List<Score> scores =
        rounds.run(
            new Contender(ours, node.server::cpuSeconds),
            new Contender(theirs, memcached::cpuSeconds));
    MarkdownTable.row(
        what + ", keys per CPU-second",
        scores.get(0).perCpuSecond(),
        "memcached",
        scores.get(1).perCpuSecond());
    return scores;
  }
}
