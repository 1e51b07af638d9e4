package dev.shoal.bench.orders;

import com.google.common.collect.Lists;
import dev.shoal.bench.auction.DelayingRelay;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

/** The fleet for one invalidation scheme, with a client at each node. */
final class SchemeUnderTest implements AutoCloseable {
  record Mix(int readOnlyPercent, int threads) {}

  /** The totals of one or more rounds of work. */
  record RoundResult(
      OrderEntryClient.TransactionCounts counts, long nanos, long remoteReads, long bytes) {
    RoundResult plus(RoundResult other) {
      return new RoundResult(
          counts.plus(other.counts),
          nanos + other.nanos,
          remoteReads + other.remoteReads,
          bytes + other.bytes);
    }

    double perSecond() {
      return counts.transactions() * 1e9 / nanos;
    }
  }

  private final DelayingRelay relay = new DelayingRelay();
  private final SnapshotFleet fleet;
  private final List<OrderEntryClient> clients;

  SchemeUnderTest(String scheme, long oneWayNanos, int history) throws IOException {
    relay.setOneWayNanos(oneWayNanos);
    fleet = new SnapshotFleet(scheme, relay);
    clients =
        IntStream.range(0, SnapshotFleet.NODES)
            .mapToObj(node -> new OrderEntryClient(fleet, node, history))
            .toList();
  }

  RoundResult work(Mix mix, Duration length) {
    long remote = fleet.remoteReads();
    long bytes = relay.bytesCarried();
    long start = System.nanoTime();
    List<CompletableFuture<OrderEntryClient.TransactionCounts>> running =
        Lists.partition(clients, clients.size() / mix.threads()).stream()
            .map(share ->
                CompletableFuture.supplyAsync(
                    () -> serveUntil(start + length.toNanos(), share, mix),
                    task -> new Thread(task).start()))
            .toList();
    OrderEntryClient.TransactionCounts counts =
        running.stream()
            .map(CompletableFuture::join)
            .reduce(OrderEntryClient.TransactionCounts::plus)
            .orElseThrow();
    long nanos = System.nanoTime() - start;
    return new RoundResult(
        counts, nanos, fleet.remoteReads() - remote, relay.bytesCarried() - bytes);
  }

  @Override
  public void close() {
    clients.forEach(OrderEntryClient::close);
    fleet.close();
  }

  private static OrderEntryClient.TransactionCounts serveUntil(
      long endNanos, List<OrderEntryClient> share, Mix mix) {
    OrderEntryClient.TransactionCounts counts = new OrderEntryClient.TransactionCounts(0, 0, 0);
    for (int next = 0; System.nanoTime() < endNanos; next++) {
      counts = counts.plus(share.get(next % share.size()).serve(mix.readOnlyPercent()));
    }
    return counts;
  }
}
