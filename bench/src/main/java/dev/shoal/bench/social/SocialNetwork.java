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
 * An application beside each node, all on one fresh database. An application works while its node
 * is wanted, whatever state that node is in.
 */
public final class SocialNetwork implements AutoCloseable {
  private static final int THREADS_PER_HOST = 4;

  /** Between one thread's actions. */
  private static final Duration THINKING = Duration.ofMillis(20);

  private final OutcomeCounters tally = new OutcomeCounters();
  private final CommitHistory ledger;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<CompletableFuture<?>> socialites = new ArrayList<>();
  private final List<Shoal> clients = new ArrayList<>();
  private volatile boolean running = true;

  public SocialNetwork(
      List<NamespacedHost> hosts, int readsPerWrite, Duration allowedAge, long seed)
      throws SQLException {
    ledger = new CommitHistory(allowedAge.toNanos());
    try (SocialDatabase database = new SocialDatabase()) {
      database.createTables();
      forEachRow(database, (key, row) -> ledger.committed(key, row, System.nanoTime(), false));
    }
    SplittableRandom seeds = new SplittableRandom(seed);
    for (NamespacedHost host : hosts) {
      Shoal shoal = Shoal.builder().address(host.clientAddress()).connect();
      clients.add(shoal);
      for (int i = 0; i < THREADS_PER_HOST; i++) {
        SplittableRandom random = seeds.split();
        socialites.add(
            CompletableFuture.runAsync(() -> work(host, shoal, readsPerWrite, random), threads));
      }
    }
  }

  public OutcomeCounters.Counts counts() {
    return tally.counts();
  }

  /** Lets the actions under way end, and returns the final counts. */
  public OutcomeCounters.Counts stop() {
    running = false;
    threads.close();
    return counts();
  }

  /** Fails unless the ledger ends where the database does. */
  @Override
  public void close() throws SQLException {
    stop();
    clients.forEach(Shoal::close);
    socialites.forEach(CompletableFuture::join);
    try (SocialDatabase database = new SocialDatabase()) {
      forEachRow(
          database,
          (key, row) -> {
            if (!ledger.isLatest(key, row)) {
              throw new IllegalStateException("the ledger has missed a commit of " + key);
            }
          });
    }
  }

  private void work(NamespacedHost host, Shoal shoal, int readsPerWrite, SplittableRandom random) {
    try (SocialDatabase database = new SocialDatabase()) {
      SocialWorker socialite = new SocialWorker(shoal, database, ledger, tally, random);
      while (running) {
        if (host.isWanted()) {
          socialite.act(readsPerWrite);
        }
        LockSupport.parkNanos(THINKING.toNanos());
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
