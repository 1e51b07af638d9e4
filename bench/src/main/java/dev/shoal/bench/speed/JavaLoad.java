package dev.shoal.bench.speed;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;

/**
 * Drives a cache through its Java client, in batches of 50 different keys, and fails unless every
 * key hits.
 */
final class JavaLoad implements Load {
  static final byte[] VALUE = "v".repeat(Workload.VALUE_BYTES).getBytes(US_ASCII);

  /** Made ahead, so that choosing keys costs nothing. Together they far outgrow a CPU's caches. */
  private static final int BATCHES = 40_000;

  private final JavaClient client;
  private final List<Set<String>> batches;
  private final int threads;
  private final boolean writes;

  JavaLoad(JavaClient client, List<Set<String>> batches, int threads, boolean writes) {
    this.client = client;
    this.batches = batches;
    this.threads = threads;
    this.writes = writes;
  }

  static List<Set<String>> batches(Workload workload, String prefix) {
    List<Set<String>> batches = new ArrayList<>();
    for (int draw = 0; batches.size() < BATCHES; ) {
      Set<String> keys = new HashSet<>();
      while (keys.size() < TextBenchmarks.BATCH) {
        keys.add(name(prefix, workload.key(draw++)));
      }
      batches.add(Set.copyOf(keys));
    }
    return batches;
  }

  static String name(String prefix, int key) {
    byte[] digits = new byte[Workload.DIGITS];
    Workload.spell(key, digits, 0);
    return prefix + new String(digits, US_ASCII);
  }

  @Override
  public long run(Duration length) {
    long end = System.nanoTime() + length.toNanos();
    List<CompletableFuture<Long>> callers =
        IntStream.range(0, threads)
            .mapToObj(i ->
                CompletableFuture.supplyAsync(
                    () -> callUntil(end), task -> new Thread(task).start()))
            .toList();
    return callers.stream().mapToLong(CompletableFuture::join).sum();
  }

  private long callUntil(long end) {
    long keys = 0;
    try {
      for (int call = ThreadLocalRandom.current().nextInt(BATCHES);
          System.nanoTime() < end;
          call++) {
        keys += call(batches.get(call % BATCHES), writes && Workload.isWrite(call));
      }
    } catch (Exception e) {
      throw new IllegalStateException("a call failed", e);
    }
    return keys;
  }

  private int call(Set<String> batch, boolean write) throws Exception {
    if (write) {
      client.setter().set(batch.iterator().next(), VALUE);
      return 1;
    }
    if (client.getter().getAll(batch).size() != batch.size()) {
      throw new IllegalStateException("a key missed");
    }
    return batch.size();
  }
}
