package dev.shoal.bench.orders;

import com.google.common.collect.Lists;
import dev.shoal.bench.auction.Wire;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Compares Snapshot mode's schemes of invalidation, each on a fleet of its own. */
@Command(
    name = "bench/orders",
    description = "Runs an order-entry workload on 4 nodes, with no caching and with each scheme.",
    showDefaultValues = true,
    mixinStandardHelpOptions = true)
public final class OrdersBenchmark implements Callable<Integer> {
  private static final Duration ROUND_TRIP = Duration.ofNanos(500_000);

  /** Four threads keep a small machine's CPUs busy, and one shows the waits for the network. */
  private static final List<Mix> MIXES = List.of(new Mix(90, 4), new Mix(90, 1), new Mix(50, 4));

  private record Mix(int readOnlyPercent, int threads) {}

  @Option(names = "--seconds", description = "How long each figure is measured for.")
  private int seconds = 10;

  @Option(names = "--warm-up", description = "The seconds of load before a fleet is measured.")
  private int warmUpSeconds = 30;

  @Option(names = "--history", description = "How many orders a read-only transaction shows.")
  private int history = 10;

  private final Map<Mix, Double> uncached = new HashMap<>();

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new OrdersBenchmark()).execute(arguments));
  }

  @Override
  public Integer call() throws IOException {
    Wire wire = new Wire();
    long oneWay = wire.calibrate(ROUND_TRIP);
    System.out.printf(
        "A round trip between nodes takes %d microseconds.%n", wire.roundTripNanos(oneWay) / 1000);
    System.out.println(
        "| scheme | read-only | clients at once | transactions a second | over `None` | hits on remote keys | bytes a transaction | aborts |");
    System.out.println("|---|---|---|---|---|---|---|---|");
    for (String scheme : List.of("None", "Eager", "Batch", "Lazy")) {
      try (SnapshotFleet fleet = new SnapshotFleet(scheme, wire)) {
        List<Clerk> clerks =
            IntStream.range(0, SnapshotFleet.NODES)
                .mapToObj(node -> new Clerk(fleet, node, history))
                .toList();
        work(clerks, new Mix(70, SnapshotFleet.NODES), warmUpSeconds);
        MIXES.forEach(mix -> measure(scheme, fleet, wire, clerks, mix));
        clerks.forEach(Clerk::close);
      }
    }
    return 0;
  }

  private void measure(String scheme, SnapshotFleet fleet, Wire wire, List<Clerk> clerks, Mix mix) {
    work(clerks, mix, Math.ceilDiv(seconds, 4));
    long remote = fleet.remoteReads();
    long bytes = wire.bytesCarried();
    Clerk.Tally tally = work(clerks, mix, seconds);
    double rate = (double) tally.transactions() / seconds;
    System.out.printf(
        Locale.ROOT,
        "| `%s` | %d%% | %d | %,.0f | %.2f | %.1f%% | %,d | %.1f%% |%n",
        scheme,
        mix.readOnlyPercent(),
        mix.threads(),
        rate,
        rate / uncached.computeIfAbsent(mix, first -> rate),
        100 - 100.0 * (fleet.remoteReads() - remote) / tally.rowsOfNeighbour(),
        (wire.bytesCarried() - bytes) / tally.transactions(),
        100 - 100.0 * tally.transactions() / tally.attempts());
  }

  private static Clerk.Tally work(List<Clerk> clerks, Mix mix, int seconds) {
    long until = System.nanoTime() + Duration.ofSeconds(seconds).toNanos();
    List<CompletableFuture<Clerk.Tally>> running =
        Lists.partition(clerks, clerks.size() / mix.threads()).stream()
            .map(share ->
                CompletableFuture.supplyAsync(
                    () -> takeTurns(share, mix, until), task -> new Thread(task).start()))
            .toList();
    return running.stream().map(CompletableFuture::join).reduce(Clerk.Tally::plus).orElseThrow();
  }

  private static Clerk.Tally takeTurns(List<Clerk> clerks, Mix mix, long untilNanos) {
    Clerk.Tally tally = new Clerk.Tally(0, 0, 0);
    for (int turn = 0; System.nanoTime() < untilNanos; turn++) {
      tally = tally.plus(clerks.get(turn % clerks.size()).serve(mix.readOnlyPercent()));
    }
    return tally;
  }
}
