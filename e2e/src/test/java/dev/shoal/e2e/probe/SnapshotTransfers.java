package dev.shoal.e2e.probe;

import dev.shoal.client.Cache;
import dev.shoal.client.Codec;
import dev.shoal.client.Shoal;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;

/**
 * Moves money between accounts in transactions, while other transactions add all the accounts up.
 * It prints how many of those audits saw a wrong total, and what the first account holds at the
 * end.
 */
public final class SnapshotTransfers {
  private static final List<Long> ACCOUNTS = LongStream.range(0, 16).boxed().toList();
  private static final long OPENING_BALANCE = 1000;
  private static final int TRANSFERS = 150;

  private final Shoal shoal;
  private final Cache<Long, Long> balances;

  private SnapshotTransfers(Shoal shoal) {
    this.shoal = shoal;
    balances = shoal.cache("balance", Codec.longs(), Codec.longs());
  }

  /** Takes the fleet's host:port. */
  public static void main(String[] arguments) {
    try (Shoal shoal = Shoal.builder().address(arguments[0]).connect()) {
      new SnapshotTransfers(shoal).run();
    }
  }

  private void run() {
    shoal.transact(transaction -> {
      ACCOUNTS.forEach(account -> transaction.put(balances, account, OPENING_BALANCE));
      return true;
    });
    CompletableFuture<Map<Long, Long>> transfers = CompletableFuture.supplyAsync(this::transferAll);
    int audits = 0;
    int wrong = 0;
    do {
      long total = readAll().values().stream().mapToLong(Long::longValue).sum();
      audits++;
      wrong += total == OPENING_BALANCE * ACCOUNTS.size() ? 0 : 1;
    } while (!transfers.isDone());
    System.out.printf(
        "{\"transfers\":%d,\"paidOut\":%d,\"audits\":%d,\"wrong\":%d}%n",
        TRANSFERS, OPENING_BALANCE - transfers.join().getOrDefault(0L, 0L), audits, wrong);
  }

  /** Pays 1 from the first account to each of the others in turn, and returns the last state. */
  private Map<Long, Long> transferAll() {
    for (int i = 0; i < TRANSFERS; i++) {
      long payee = 1L + i % (ACCOUNTS.size() - 1);
      shoal.transact(transaction -> {
        Map<Long, Long> before = transaction.getAll(balances, List.of(0L, payee));
        transaction.put(balances, 0L, before.getOrDefault(0L, 0L) - 1);
        transaction.put(balances, payee, before.getOrDefault(payee, 0L) + 1);
        return true;
      });
    }
    return readAll();
  }

  private Map<Long, Long> readAll() {
    return shoal.transact(transaction -> transaction.getAll(balances, ACCOUNTS));
  }
}
