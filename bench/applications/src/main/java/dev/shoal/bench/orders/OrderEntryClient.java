package dev.shoal.bench.orders;

import dev.shoal.client.Codec;
import dev.shoal.client.Shoal;
import dev.shoal.client.Transaction;
import java.util.SplittableRandom;

/**
 * One node's client. Three transactions in four use the warehouse whose home is that node, and the
 * rest use the next node's.
 */
final class OrderEntryClient implements AutoCloseable {
  /**
   * Counts of transactions. Both {@code attempts} and {@code rowsOfNeighbour} include aborted
   * attempts.
   */
  record TransactionCounts(long transactions, long attempts, long rowsOfNeighbour) {
    TransactionCounts plus(TransactionCounts other) {
      return new TransactionCounts(
          transactions + other.transactions,
          attempts + other.attempts,
          rowsOfNeighbour + other.rowsOfNeighbour);
    }
  }

  private final Shoal shoal;
  private final WarehouseTransactions own;
  private final WarehouseTransactions neighbour;
  private final SplittableRandom random;
  private long attempts;
  private long rowsOfNeighbour;

  OrderEntryClient(SnapshotFleet fleet, int node, int history) {
    shoal = Shoal.builder().address(fleet.address(node)).connect();
    var rows = shoal.cache("row", Codec.strings(), Codec.strings());
    own = new WarehouseTransactions(fleet.tagAt(node), rows, history);
    neighbour =
        new WarehouseTransactions(fleet.tagAt((node + 1) % SnapshotFleet.NODES), rows, history);
    random = new SplittableRandom(node);
    shoal.transact(transaction -> {
      own.loadStock(transaction);
      return true;
    });
    for (int i = 0; i < WarehouseTransactions.CUSTOMERS; i++) {
      int customer = i;
      shoal.transact(transaction -> {
        own.loadCustomer(transaction, customer);
        return true;
      });
    }
  }

  /** Runs one transaction. The updates are half payments and half new orders. */
  TransactionCounts serve(int readOnlyPercent) {
    attempts = 0;
    rowsOfNeighbour = 0;
    boolean away = random.nextInt(4) == 0;
    boolean readOnly = random.nextInt(100) < readOnlyPercent;
    boolean payment = random.nextBoolean();
    shoal.transact(transaction -> attempt(transaction, away, readOnly, payment));
    return new TransactionCounts(1, attempts, rowsOfNeighbour);
  }

  @Override
  public void close() {
    shoal.close();
  }

  private int attempt(Transaction transaction, boolean away, boolean readOnly, boolean payment) {
    attempts++;
    WarehouseTransactions warehouse = away ? neighbour : own;
    int rows =
        readOnly
            ? warehouse.status(transaction, random)
            : payment
                ? warehouse.payment(transaction, random)
                : warehouse.newOrder(transaction, random);
    rowsOfNeighbour += away ? rows : 0;
    return rows;
  }
}
