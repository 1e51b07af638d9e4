package dev.shoal.bench.social;

import dev.shoal.bench.testbed.NamespacedHost;
import dev.shoal.client.Shoal;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import java.util.stream.LongStream;

/**
 * Runs an application beside each node, all on one fresh database. An application keeps working
 * until its node is drained, even while that node is dead, paused or cut off.
 */
public final class SocialNetwork implements AutoCloseable {
  private static final int THREADS_PER_HOST = 4;

  /** The pause between one thread's actions. */
  private static final Duration THINK_TIME = Duration.ofMillis(20);

  private final OutcomeCounters counters = new OutcomeCounters();
  private final CommitHistory history;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<CompletableFuture<?>> workers = new ArrayList<>();
  private final List<Shoal> clients = new ArrayList<>();
  private volatile boolean running = true;

  public SocialNetwork(
      List<NamespacedHost> hosts, int readsPerWrite, Duration allowedAge, long seed)
      throws SQLException {
    history = new CommitHistory(allowedAge.toNanos());
    try (SocialDatabase database = new SocialDatabase()) {
      database.createTables();
      forEachRow(database, (key, row) -> history.committed(key, row, System.nanoTime(), false));
    }
    SplittableRandom seeds = new SplittableRandom(seed);
    for (NamespacedHost host : hosts) {
      Shoal shoal = Shoal.builder().address(host.clientAddress()).connect();
      clients.add(shoal);
      for (int i = 0; i < THREADS_PER_HOST; i++) {
        SplittableRandom random = seeds.split();
        workers.add(
            CompletableFuture.runAsync(() -> work(host, shoal, readsPerWrite, random), threads));
      }
    }
  }

  public OutcomeCounters.Counts counts() {
    return counters.counts();
  }

  /** Lets the actions under way end, and returns the final counts. */
  public OutcomeCounters.Counts stop() {
    running = false;
    threads.close();
    return counts();
  }

  /**
   * Stops the traffic, and fails unless the commit history ends with the rows that the database now
   * has.
   */
  @Override
  public void close() throws SQLException {
    stop();
    clients.forEach(Shoal::close);
    workers.forEach(CompletableFuture::join);
    try (SocialDatabase database = new SocialDatabase()) {
      forEachRow(
          database,
          (key, row) -> {
            if (!history.isLatest(key, row)) {
              throw new IllegalStateException("the commit history has missed a commit of " + key);
            }
          });
    }
  }

  private void work(NamespacedHost host, Shoal shoal, int readsPerWrite, SplittableRandom random) {
    try (SocialDatabase database = new SocialDatabase()) {
      SocialWorker worker = new SocialWorker(shoal, database, history, counters, random);
      while (running) {
        if (host.isWanted()) {
          worker.act(readsPerWrite);
        }
        LockSupport.parkNanos(THINK_TIME.toNanos());
      }
    } catch (SQLException e) {
      throw new IllegalStateException("PostgreSQL failed: " + e.getMessage(), e);
    }
  }

  private static void forEachRow(
      SocialDatabase database, BiConsumer<VersionedRow.Key, VersionedRow> action)
      throws SQLException {
    List<Long> members = LongStream.range(0, SocialDatabase.MEMBERS).boxed().toList();
    for (VersionedRow.Kind kind : VersionedRow.Kind.values()) {
      database
          .load(kind, members)
          .forEach((member, row) -> action.accept(new VersionedRow.Key(kind, member), row));
    }
  }
}
