package dev.shoal.bench.speed;

import dev.shoal.bench.speed.InterleavedRounds.Contender;
import dev.shoal.bench.speed.InterleavedRounds.Score;
import dev.shoal.bench.testbed.CpuUsage;
import dev.shoal.client.Cache;
import dev.shoal.client.Codec;
import dev.shoal.client.Shoal;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.rubyeye.xmemcached.XMemcachedClient;

/**
 * Compares the CPU time of one call from the Java client to its own node with that of the same call
 * from xmemcached to memcached, counting client and servers together. A row is named {@code
 * fleet/call/threads}.
 */
record CallCostBenchmarks(InterleavedRounds rounds, Duration warmUpAllowance) {
  static final List<String> ROWS =
      Stream.of("one/set", "one/miss", "one/delete", "one/set-delete", "three/set")
          .flatMap(call -> Stream.of(call + "/16", call + "/1"))
          .toList();

  private static final int KEYS = 100_000;

  private interface KeyCall {
    void call(String key) throws Exception;
  }

  /** One client's calls. Its get returns whether the key was found. */
  private record Calls(KeyCall set, Lookup get, KeyCall delete) {}

  private interface Lookup {
    boolean finds(String key) throws Exception;
  }

  void run(List<String> rows) throws IOException {
    MarkdownTable.header(
        "row", "Shoal, µs of CPU a call", "xmemcached and memcached", "ratio", "compilers");
    runFleet(1, rows.stream().filter(row -> row.startsWith("one/")).toList());
    runFleet(3, rows.stream().filter(row -> row.startsWith("three/")).toList());
  }

  private void runFleet(int size, List<String> rows) throws IOException {
    if (rows.isEmpty()) {
      return;
    }
    try (MeasuredFleet fleet = new MeasuredFleet(size, /* tls= */ false);
        ServerProcess memcached = MemcachedProcess.start(MeasuredFleet.MEMORY_BYTES, List.of());
        Shoal shoal = Shoal.builder().address(fleet.firstGrpcAddress()).connect()) {
      Cache<String, byte[]> cache =
          shoal.cache(ZipfWorkload.NAMESPACE, Codec.strings(), Codec.bytes());
      Calls ours =
          new Calls(
              key -> cache.set(key, JavaClientLoad.VALUE),
              key -> cache.getIfPresent(key) != null,
              cache::delete);
      XMemcachedClient rival = new XMemcachedClient(memcached.address());
      Calls theirs =
          new Calls(
              key -> rival.set(key, 0, JavaClientLoad.VALUE),
              key -> rival.get(key) != null,
              rival::delete);
      CompilerWarmUp warmUp = new CompilerWarmUp(rounds.length(), warmUpAllowance);
      try {
        for (String row : rows) {
          // Shoal's client puts the namespace before each key itself.
          compare(
              row,
              warmUp,
              load(row, ours, ""),
              fleet.nodes(),
              load(row, theirs, ZipfWorkload.NAMESPACE + ":"),
              memcached);
        }
      } finally {
        rival.shutdown();
      }
    }
  }

  private void compare(
      String row,
      CompilerWarmUp warmUp,
      LoadGenerator ours,
      List<ServerProcess> nodes,
      LoadGenerator theirs,
      ServerProcess memcached)
      throws IOException {
    List<ProcessHandle> ourProcesses = withClient(nodes);
    List<ProcessHandle> theirProcesses = withClient(List.of(memcached));
    warmUp.warm(theirs, theirProcesses);
    warmUp.warm(ours, ourProcesses);
    CpuUsage before = CpuUsage.of(ourProcesses);
    List<Score> scores =
        rounds.measure(contender(ours, ourProcesses), contender(theirs, theirProcesses));
    double ourMicros = 1e6 / scores.get(0).perCpuSecond();
    double theirMicros = 1e6 / scores.get(1).perCpuSecond();
    MarkdownTable.cells(
        "`%s` | %.1f | %.1f | %.2f | %.0f%%",
        row,
        ourMicros,
        theirMicros,
        ourMicros / theirMicros,
        100 * CpuUsage.of(ourProcesses).compilingShareSince(before));
  }

  private static List<ProcessHandle> withClient(List<ServerProcess> servers) {
    return Stream.concat(
            Stream.of(ProcessHandle.current()), servers.stream().map(ServerProcess::handle))
        .toList();
  }

  private static Contender contender(LoadGenerator load, List<ProcessHandle> processes) {
    return new Contender(
        load, () -> processes.stream().mapToDouble(ServerProcess::cpuSeconds).sum());
  }

  private static LoadGenerator load(String row, Calls calls, String prefix) {
    List<String> words = RowFilter.words(row);
    String kind = words.get(1);
    KeyCall step =
        switch (kind) {
          case "set" -> calls.set();
          case "delete" -> calls.delete();
          case "miss" ->
              key -> {
                if (calls.get().finds(key)) {
                  throw new IllegalStateException(key + " was found, but was never set");
                }
              };
          case "set-delete" ->
              key -> {
                calls.set().call(key);
                calls.delete().call(key);
              };
          default -> throw new IllegalArgumentException("there is no row " + row);
        };
    int callsPerStep = kind.equals("set-delete") ? 2 : 1;
    // The keys that are set and kept are apart from the others, which must be absent.
    int firstKey = kind.equals("set") ? 0 : KEYS;
    List<String> keys =
        IntStream.range(firstKey, firstKey + KEYS)
            .mapToObj(key ->
                prefix + ZipfWorkload.name(key).substring(ZipfWorkload.NAMESPACE.length() + 1))
            .toList();
    return LoadGenerator.onThreads(
        Integer.parseInt(words.getLast()),
        endNanos -> callsPerStep * stepUntil(endNanos, step, keys));
  }

  private static long stepUntil(long endNanos, KeyCall step, List<String> keys) {
    long steps = 0;
    try {
      for (; System.nanoTime() < endNanos; steps++) {
        step.call(keys.get(ThreadLocalRandom.current().nextInt(keys.size())));
      }
    } catch (Exception e) {
      throw new IllegalStateException("a call failed", e);
    }
    return steps;
  }
}
