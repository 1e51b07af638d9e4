package dev.shoal.bench.faults;

import dev.shoal.bench.testbed.NamespacedHost;
import dev.shoal.client.CacheUnavailableException;
import dev.shoal.client.Safeguard;
import dev.shoal.client.Shoal;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Applications that read five counters at a time through the cache, and change five in each write
 * session. Every read is judged against the commits that had returned before it began.
 */
final class CounterTraffic implements AutoCloseable {
  private static final int KEYS_PER_ACTION = 5;
  private static final int THREADS_OF_EACH_KIND = 2;
  private static final Duration READ_THINK_TIME = Duration.ofMillis(10);
  private static final Duration WRITE_THINK_TIME = Duration.ofMillis(200);
  private static final Duration WARM_UP = Duration.ofSeconds(15);

  /** One write session, from asking for its leases until it returned. */
  record TimedSession(long startNanos, long endNanos, boolean failed) {
    double seconds() {
      return (endNanos - startNanos) / 1e9;
    }
  }

  private interface Action {
    void run(CounterTable table, List<Long> ids) throws SQLException;
  }

  private final AtomicLongArray committed = new AtomicLongArray(CounterTable.ROWS);
  private final Queue<TimedSession> sessions = new ConcurrentLinkedQueue<>();
  private final AtomicLong reads = new AtomicLong();
  private final AtomicLong hits = new AtomicLong();
  private final AtomicLong stale = new AtomicLong();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<Future<?>> workers = new ArrayList<>();
  private final List<Shoal> clients = new ArrayList<>();
  private volatile boolean running = true;

  /**
   * Starts an application for each list of hosts, of which the first is its own, and warms up.
   *
   * @param inNodesPod whether it also reaches that node by its memory and its Unix socket, which no
   *     cut of the network affects
   */
  CounterTraffic(List<List<NamespacedHost>> applications, boolean inNodesPod, Safeguard safeguard)
      throws SQLException, InterruptedException {
    CounterTable.create();
    for (List<NamespacedHost> hosts : applications) {
      List<String> addresses = hosts.stream().map(NamespacedHost::clientAddress).toList();
      Shoal shoal =
          Shoal.builder()
              .address(addresses.getFirst())
              .fallbackAddresses(addresses.subList(1, addresses.size()))
              .sharedMemory(inNodesPod)
              .safeguard(safeguard)
              .connect();
      clients.add(shoal);
      for (int i = 0; i < THREADS_OF_EACH_KIND; i++) {
        repeat(READ_THINK_TIME, (table, ids) -> read(shoal, table, ids));
        repeat(WRITE_THINK_TIME, (table, ids) -> write(shoal, table, ids));
      }
    }
    Thread.sleep(WARM_UP);
  }

  /** An application beside each host, which falls back to the others. */
  static List<List<NamespacedHost>> besideEach(List<NamespacedHost> hosts) {
    return hosts.stream()
        .map(own -> Stream.concat(Stream.of(own), hosts.stream()).distinct().toList())
        .toList();
  }

  /** Waits for the given time, and returns the share of its reads that hit. */
  double hitShareOver(Duration time) throws InterruptedException {
    long readsBefore = reads.get();
    long hitsBefore = hits.get();
    Thread.sleep(time);
    return (double) (hits.get() - hitsBefore) / Math.max(1, reads.get() - readsBefore);
  }

  /** Lets the actions under way end, and returns the sessions that ended after the given time. */
  List<TimedSession> stop(long sinceNanos) {
    running = false;
    threads.close();
    workers.forEach(Future::resultNow);
    return sessions.stream().filter(session -> session.endNanos() > sinceNanos).toList();
  }

  void checkReadsAndWrites(List<TimedSession> ended, CheckReport report) {
    long failed = ended.stream().filter(TimedSession::failed).count();
    report.check(
        failed == 0 && !ended.isEmpty(), "%,d write sessions: %d failed", ended.size(), failed);
    report.check(stale.get() == 0, "%,d reads: %d stale", reads.get(), stale.get());
  }

  @Override
  public void close() {
    running = false;
    threads.close();
    clients.forEach(Shoal::close);
  }

  private void repeat(Duration thinkTime, Action action) {
    workers.add(
        threads.submit(() -> {
          try (CounterTable table = new CounterTable("")) {
            while (running) {
              action.run(table, CounterTable.randomIds(KEYS_PER_ACTION));
              Thread.sleep(thinkTime);
            }
          }
          return true;
        }));
  }

  private void read(Shoal shoal, CounterTable table, List<Long> ids) throws SQLException {
    long[] atLeast = ids.stream().mapToLong(id -> committed.get(id.intValue())).toArray();
    int[] loaded = {0};
    Map<Long, Long> counts =
        CounterTable.cacheIn(shoal)
            .getAll(
                ids,
                missing -> {
                  loaded[0] += missing.size();
                  return table.load(missing);
                });
    reads.addAndGet(ids.size());
    hits.addAndGet(ids.size() - loaded[0]);
    stale.addAndGet(
        IntStream.range(0, ids.size())
            .filter(i -> counts.getOrDefault(ids.get(i), -1L) < atLeast[i])
            .count());
  }

  private void write(Shoal shoal, CounterTable table, List<Long> ids) throws SQLException {
    Map<Long, Long> counts = table.beginIncrement(ids);
    long startNanos = System.nanoTime();
    boolean failed = false;
    try {
      table.commit(shoal, ids);
      counts.forEach((id, count) -> committed.accumulateAndGet(id.intValue(), count, Math::max));
    } catch (CacheUnavailableException rolledBack) {
      failed = true;
    }
    sessions.add(new TimedSession(startNanos, System.nanoTime(), failed));
  }
}
