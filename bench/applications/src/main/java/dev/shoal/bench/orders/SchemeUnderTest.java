package dev.shoal.bench.orders;

import com.google.common.collect.Lists;
import dev.shoal.bench.auction.DelayingRelay;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

/** One scheme's fleet, with a clerk at each node. */
final class SchemeUnderTest implements AutoCloseable {
  record Mix(int readOnlyPercent, int threads) {}

  /** What some time of work came to. */
  record Turn(OrderEntryClient.Tally tally, long nanos, long remoteReads, long bytes) {
    Turn plus(Turn other) {
      return new Turn(
          tally.plus(other.tally),
          nanos + other.nanos,
          remoteReads + other.remoteReads,
          bytes + other.bytes);
    }

    double perSecond() {
      return tally.transactions() * 1e9 / nanos;
    }
  }

  private final DelayingRelay wire = new DelayingRelay();
  private final SnapshotFleet fleet;
  private final List<OrderEntryClient> clerks;

  SchemeUnderTest(String scheme, long oneWayNanos, int history) throws IOException {
    wire.setOneWay(oneWayNanos);
    fleet = new SnapshotFleet(scheme, wire);
    clerks =
        IntStream.range(0, SnapshotFleet.NODES)
            .mapToObj(node -> new OrderEntryClient(fleet, node, history))
            .toList();
  }

  Turn work(Mix mix, Duration length) {
    long remote = fleet.remoteReads();
    long bytes = wire.bytesCarried();
    long start = System.nanoTime();
    List<CompletableFuture<OrderEntryClient.Tally>> running =
        Lists.partition(clerks, clerks.size() / mix.threads()).stream()
            .map(share ->
                CompletableFuture.supplyAsync(
                    () -> serveUntil(start + length.toNanos(), share, mix),
                    task -> new Thread(task).start()))
            .toList();
    OrderEntryClient.Tally tally =
        running.stream()
            .map(CompletableFuture::join)
            .reduce(OrderEntryClient.Tally::plus)
            .orElseThrow();
    long nanos = System.nanoTime() - start;
    return new Turn(tally, nanos, fleet.remoteReads() - remote, wire.bytesCarried() - bytes);
  }

  @Override
  public void close() {
    clerks.forEach(OrderEntryClient::close);
    fleet.close();
  }

  private static OrderEntryClient.Tally serveUntil(
      long endNanos, List<OrderEntryClient> share, Mix mix) {
    OrderEntryClient.Tally tally = new OrderEntryClient.Tally(0, 0, 0);
    for (int next = 0; System.nanoTime() < endNanos; next++) {
      tally = tally.plus(share.get(next % share.size()).serve(mix.readOnlyPercent()));
    }
    return tally;
  }
}
