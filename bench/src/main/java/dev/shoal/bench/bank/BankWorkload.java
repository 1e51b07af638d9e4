package dev.shoal.bench.bank;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.shoal.bench.testbed.NamespacedHost;
import dev.shoal.client.Cache;
import dev.shoal.client.CacheUnavailableException;
import dev.shoal.client.Codec;
import dev.shoal.client.Shoal;
import dev.shoal.client.Transaction;
import dev.shoal.client.TransactionAbortedException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.LongStream;

/**
 * Runs a teller thread and an auditor thread against every host. Tellers move money between
 * accounts in transactions. An auditor adds up all accounts in one transaction of several reads,
 * and must always get the same total. If the fleet has lost an account, the auditor resets them
 * all.
 */
public final class BankWorkload implements AutoCloseable {
  private static final List<Long> ACCOUNTS = LongStream.range(0, 40).boxed().toList();
  private static final long OPENING_BALANCE = 1000;
  private static final int ACCOUNTS_PER_READ = 10;

  /**
   * {@code audits} counts the audits that found every account, and {@code wrongTotals} counts those
   * of them whose sum was wrong.
   */
  public record Counts(long transfers, long audits, long wrongTotals, long loads, long aborts) {}

  private final AtomicLong transfers = new AtomicLong();
  private final AtomicLong audits = new AtomicLong();
  private final AtomicLong wrongTotals = new AtomicLong();
  private final AtomicLong loads = new AtomicLong();
  private final AtomicLong aborts = new AtomicLong();
  private final List<Shoal> clients = new ArrayList<>();
  private final List<Thread> threads = new ArrayList<>();
  private volatile boolean open = true;

  /**
   * On average each teller waits for {@code pause} after a transfer, and each auditor five times as
   * long after an audit.
   */
  public BankWorkload(List<NamespacedHost> hosts, Duration pause) {
    for (NamespacedHost host : hosts) {
      Shoal shoal =
          Shoal.builder()
              .address(host.clientAddress())
              .writeTimeout(Duration.ofSeconds(4))
              .connect();
      clients.add(shoal);
      repeat(host, shoal, pause, this::transfer);
      repeat(host, shoal, pause.multipliedBy(5), this::audit);
    }
  }

  public Counts counts() {
    return new Counts(transfers.get(), audits.get(), wrongTotals.get(), loads.get(), aborts.get());
  }

  /**
   * Begins a transaction and reads one account. Calling the result reads the other accounts in that
   * transaction, and returns their total or the reason for the abort.
   */
  public Supplier<String> leaveAReaderOpen() {
    Shoal shoal = clients.getFirst();
    Transaction reader = shoal.transaction();
    reader.get(accountsOf(shoal), ACCOUNTS.getFirst());
    return () -> {
      try {
        return "a total of " + total(reader.getAll(accountsOf(shoal), ACCOUNTS));
      } catch (TransactionAbortedException aborted) {
        return aborted.reason().name();
      }
    };
  }

  @Override
  public void close() {
    open = false;
    threads.forEach(Uninterruptibles::joinUninterruptibly);
    clients.forEach(Shoal::close);
  }

  private void transfer(Shoal shoal, Cache<Long, Long> accounts) {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    long from = random.nextLong(ACCOUNTS.size());
    long to = (from + random.nextLong(1, ACCOUNTS.size())) % ACCOUNTS.size();
    long amount = random.nextLong(1, 100);
    Transaction transaction = shoal.transaction();
    Long source = transaction.get(accounts, from);
    Long target = transaction.get(accounts, to);
    if (source != null && target != null) {
      transaction.put(accounts, from, source - amount).put(accounts, to, target + amount).commit();
      transfers.incrementAndGet();
    }
  }

  private void audit(Shoal shoal, Cache<Long, Long> accounts) {
    Transaction transaction = shoal.transaction();
    Map<Long, Long> balances = new HashMap<>();
    for (int first = 0; first < ACCOUNTS.size(); first += ACCOUNTS_PER_READ) {
      balances.putAll(
          transaction.getAll(accounts, ACCOUNTS.subList(first, first + ACCOUNTS_PER_READ)));
    }
    if (balances.size() == ACCOUNTS.size()) {
      audits.incrementAndGet();
      wrongTotals.addAndGet(total(balances) == OPENING_BALANCE * ACCOUNTS.size() ? 0 : 1);
    } else {
      Transaction load = shoal.transaction();
      ACCOUNTS.forEach(account -> load.put(accounts, account, OPENING_BALANCE));
      load.commit();
      loads.incrementAndGet();
    }
  }

  private void repeat(
      NamespacedHost host, Shoal shoal, Duration pause, BiConsumer<Shoal, Cache<Long, Long>> work) {
    Runnable loop =
        () -> {
          while (open) {
            try {
              if (host.isListed()) {
                work.accept(shoal, accountsOf(shoal));
              }
            } catch (TransactionAbortedException | CacheUnavailableException failed) {
              aborts.incrementAndGet();
            }
            LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(2 * pause.toNanos()));
          }
        };
    threads.add(Thread.ofPlatform().daemon().start(loop));
  }

  private static Cache<Long, Long> accountsOf(Shoal shoal) {
    return shoal.cache("account", Codec.longs(), Codec.longs());
  }

  private static long total(Map<Long, Long> balances) {
    return balances.values().stream().mapToLong(Long::longValue).sum();
  }
}
