package dev.shoal.bench.orders;

import dev.shoal.bench.auction.DelayingRelay;
import dev.shoal.bench.orders.SchemeUnderTest.Mix;
import dev.shoal.bench.orders.SchemeUnderTest.RoundResult;
import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * Compares Snapshot mode's invalidation schemes, each on a fleet of its own. They run in short
 * alternating rounds, so that other load on the machine affects them all alike.
 */
@Command(
    name = "bench/orders",
    description = "Runs an order-entry workload on 4 nodes, with no caching and with each scheme.",
    showDefaultValues = true,
    mixinStandardHelpOptions = true)
public final class OrdersBenchmark implements Callable<Integer> {
  private static final Duration ROUND_TRIP = Duration.ofNanos(500_000);
  private static final Duration ROUND = Duration.ofSeconds(2);

  /** Four threads keep a small machine's CPUs busy, and one shows the waits for the network. */
  private static final List<Mix> MIXES = List.of(new Mix(90, 4), new Mix(90, 1), new Mix(50, 4));

  @Option(names = "--rounds", description = "How many turns of 2 s make each figure.")
  private int rounds = 5;

  @Option(names = "--warm-up", description = "The seconds of load before a fleet is measured.")
  private int warmUpSeconds = 30;

  @Option(names = "--history", description = "How many orders a read-only transaction shows.")
  private int history = 10;

  private final Map<String, SchemeUnderTest> contenders = new LinkedHashMap<>();

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new OrdersBenchmark()).execute(arguments));
  }

  @Override
  public Integer call() throws IOException {
    DelayingRelay relay = new DelayingRelay();
    long oneWayNanos = relay.calibrate(ROUND_TRIP);
    System.out.printf(
        "A round trip between nodes takes %d microseconds.%n",
        relay.roundTripNanos(oneWayNanos) / 1000);
    System.out.println(
        "| scheme | read-only | clients at once | transactions a second | over `None` | hits on remote keys | bytes a transaction | aborts |");
    System.out.println("|---|---|---|---|---|---|---|---|");
    try {
      for (String scheme : List.of("None", "Eager", "Batch", "Lazy")) {
        SchemeUnderTest contender = new SchemeUnderTest(scheme, oneWayNanos, history);
        contenders.put(scheme, contender);
        contender.work(new Mix(70, SnapshotFleet.NODES), Duration.ofSeconds(warmUpSeconds));
      }
      MIXES.forEach(this::compare);
    } finally {
      for (SchemeUnderTest contender : contenders.values()) {
        contender.close();
      }
    }
    return 0;
  }

  private void compare(Mix mix) {
    contenders.values().forEach(contender -> contender.work(mix, ROUND));
    Map<String, RoundResult> totals = new LinkedHashMap<>();
    for (int round = 0; round < rounds; round++) {
      contenders.forEach((scheme, contender) ->
          totals.merge(scheme, contender.work(mix, ROUND), RoundResult::plus));
    }
    double uncached = totals.values().iterator().next().perSecond();
    totals.forEach((scheme, total) -> print(scheme, mix, total, uncached));
  }

  private static void print(String scheme, Mix mix, RoundResult total, double uncached) {
    OrderEntryClient.TransactionCounts counts = total.counts();
    System.out.printf(
        Locale.ROOT,
        "| `%s` | %d%% | %d | %,.0f | %.2f | %.1f%% | %,d | %.1f%% |%n",
        scheme,
        mix.readOnlyPercent(),
        mix.threads(),
        total.perSecond(),
        total.perSecond() / uncached,
        100 - 100.0 * total.remoteReads() / counts.rowsOfNeighbour(),
        total.bytes() / counts.transactions(),
        100 - 100.0 * counts.transactions() / counts.attempts());
  }
}
