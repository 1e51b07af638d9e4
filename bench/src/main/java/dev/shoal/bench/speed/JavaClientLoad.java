package dev.shoal.bench.speed;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Drives a cache through its Java client, in batches of 50 different keys, and fails unless every
 * key hits.
 */
final class JavaClientLoad implements LoadGenerator {
  static final byte[] VALUE = "v".repeat(ZipfWorkload.VALUE_BYTES).getBytes(US_ASCII);

  private final JavaCacheClient client;
  private final int[] batches;
  private final String prefix;
  private final int threads;
  private final boolean writes;

  /**
   * Only the keys' numbers are prepared here. Each call builds its own key strings, as an
   * application would.
   */
  JavaClientLoad(JavaCacheClient client, ZipfWorkload workload, int threads, boolean writes) {
    this.client = client;
    this.threads = threads;
    this.writes = writes;
    batches = workload.batches(ZipfWorkload.BATCH_KEYS);
    prefix = client.addsNamespace() ? "" : ZipfWorkload.NAMESPACE + ":";
  }

  @Override
  public long run(Duration length) throws IOException {
    return LoadGenerator.onThreads(threads, this::callUntil).run(length);
  }

  private long callUntil(long endNanos) {
    int count = batches.length / ZipfWorkload.BATCH_KEYS;
    byte[] name = (prefix + "0".repeat(ZipfWorkload.DIGITS)).getBytes(US_ASCII);
    long keys = 0;
    try {
      for (int call = ThreadLocalRandom.current().nextInt(count);
          System.nanoTime() < endNanos;
          call++) {
        List<String> batch = new ArrayList<>(ZipfWorkload.BATCH_KEYS);
        for (int i = 0; i < ZipfWorkload.BATCH_KEYS; i++) {
          ZipfWorkload.writeDigits(
              batches[call % count * ZipfWorkload.BATCH_KEYS + i], name, prefix.length());
          batch.add(new String(name, ISO_8859_1));
        }
        keys += call(batch, writes && LoadMix.STANDARD.operation(call) == LoadMix.Operation.SET);
      }
    } catch (Exception e) {
      throw new IllegalStateException("a call failed", e);
    }
    return keys;
  }

  private int call(List<String> batch, boolean write) throws Exception {
    if (write) {
      client.setter().set(batch.getFirst(), VALUE);
      return 1;
    }
    if (client.getter().getAll(batch).size() != batch.size()) {
      throw new IllegalStateException("a key missed");
    }
    return batch.size();
  }
}
