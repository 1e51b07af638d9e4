package dev.shoal.e2e.probe;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.spy.memcached.ConnectionFactoryBuilder;
import net.spy.memcached.MemcachedClient;
import net.spy.memcached.transcoders.SerializingTranscoder;

/**
 * Uses localhost:11211 through spymemcached as a look-aside cache, until it is stopped. It is the
 * only writer, so it knows a stale read. It prints its totals as JSON after every thousand reads.
 */
public final class MemcachedWorkload {
  private static final int REPORT_READS = 1000;
  private static final int WRITE_ONE_IN = 8;
  private static final int TIMEOUT_MILLIS = 30_000;

  private final MemcachedClient cache;
  private final long[] acknowledged;
  private final int valueBytes;
  private final Random random = new Random(1);
  private long version;
  private long reads;
  private long hits;
  private long stale;
  private long failed;

  private MemcachedWorkload(int keys, int valueBytes) throws IOException {
    SerializingTranscoder uncompressed = new SerializingTranscoder();
    uncompressed.setCompressionThreshold(Integer.MAX_VALUE);
    cache =
        new MemcachedClient(
            new ConnectionFactoryBuilder()
                .setOpTimeout(TIMEOUT_MILLIS)
                .setTranscoder(uncompressed)
                .build(),
            List.of(new InetSocketAddress("127.0.0.1", 11211)));
    acknowledged = new long[keys];
    this.valueBytes = valueBytes;
  }

  /** Takes the number of keys, the bytes of a value, the keys of a read, and reads a second. */
  public static void main(String[] arguments) throws Exception {
    int[] numbers = Stream.of(arguments).mapToInt(Integer::parseInt).toArray();
    new MemcachedWorkload(numbers[0], numbers[1]).run(numbers[2], numbers[3]);
  }

  private void run(int batch, int readsPerSecond) throws InterruptedException {
    // The sidecar may not have heard from the fleet yet.
    while (!write(0)) {
      Thread.sleep(200);
    }
    failed = 0;
    IntStream.range(0, acknowledged.length).forEach(this::write);
    while (true) {
      long due = System.nanoTime() + TimeUnit.SECONDS.toNanos(batch) / readsPerSecond;
      read(random.ints(0, acknowledged.length).distinct().limit(batch).boxed().toList());
      if (random.nextInt(WRITE_ONE_IN) == 0) {
        write(random.nextInt(acknowledged.length));
      }
      if (reads % REPORT_READS == 0) {
        System.out.printf(
            "{\"reads\":%d,\"hits\":%d,\"stale\":%d,\"failed\":%d}%n", reads, hits, stale, failed);
      }
      LockSupport.parkNanos(due - System.nanoTime());
    }
  }

  private void read(List<Integer> keys) {
    reads += keys.size();
    try {
      Map<String, Object> found = cache.getBulk(keys.stream().map(key -> "key" + key).toList());
      for (int key : keys) {
        if (found.get("key" + key) instanceof byte[] value) {
          hits++;
          stale += ByteBuffer.wrap(value).getLong() < acknowledged[key] ? 1 : 0;
        } else {
          write(key);
        }
      }
    } catch (RuntimeException e) {
      fail(e);
    }
  }

  private boolean write(int key) {
    try {
      if (cache
          .set("key" + key, 0, ByteBuffer.allocate(valueBytes).putLong(++version).array())
          .get()) {
        acknowledged[key] = version;
        return true;
      }
      fail("a set was not stored");
    } catch (ExecutionException | InterruptedException | RuntimeException e) {
      fail(e);
    }
    return false;
  }

  private void fail(Object why) {
    failed++;
    System.out.println(Instant.now() + " " + why);
  }
}
