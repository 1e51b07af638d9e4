package dev.shoal.bench.speed;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs one of the fleet's benchmarks, and prints its table. */
@Command(
    name = "bench/fleet",
    description =
        "Measures a fleet beside memcached and twemproxy. It exits with 1 if a row does not count.",
    sortOptions = false,
    mixinStandardHelpOptions = true)
public final class FleetSpeedCommand implements Callable<Integer> {
  /** A table, with its default allowance for warming up. */
  private enum Table {
    FLEET(80),
    CALLS(20),
    CORES(8);

    private final int warmUpSeconds;

    Table(int warmUpSeconds) {
      this.warmUpSeconds = warmUpSeconds;
    }

    List<String> rows() {
      return switch (this) {
        case FLEET -> FleetBenchmarks.ROWS;
        case CALLS -> CallCostBenchmarks.ROWS;
        case CORES -> CoreBenchmarks.ROWS;
      };
    }
  }

  @Parameters(
      paramLabel = "[calls | cores] ROW",
      description =
          "Another table than the fleet's, and the rows to run, or else all. Any words of a name choose rows: tls/single is tls/node/single and tls/sidecar/single.")
  private List<String> words = new ArrayList<>();

  @Option(names = "--list", description = "Prints the names of the chosen rows, and runs nothing.")
  private boolean list;

  @Option(names = "--rounds", description = "How many turns each side gets (default: 3).")
  private int count = 3;

  @Option(names = "--seconds", description = "The length of a turn (default: 2).")
  private int seconds = 2;

  @Option(
      names = "--warm-up",
      paramLabel = "SECONDS",
      description =
          "The most that a fleet is warmed beyond one turn a row (default: 80, or 20 for calls and 8 for cores).")
  private Optional<Integer> warmUpSeconds = Optional.empty();

  @Option(names = "--cold-seconds", description = "The length of a cold row's turn (default: 10).")
  private int coldSeconds = 10;

  @Option(
      names = "--keys",
      description =
          "The keys of cores and of the p99 and cluster rows, and the room of a remote node (default: 50000).")
  private int keyCount = 50_000;

  @Option(names = "--keys-per-get", description = "For cores, from 1 to 50 (default: 50).")
  private int keysPerGet = ZipfWorkload.BATCH_KEYS;

  @Option(
      names = "--sidecar-jvm-flag",
      description = "A flag for the sidecar's JVM. bench/fleet gives those of a pod.")
  private List<String> sidecarJvmFlags = new ArrayList<>();

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new FleetSpeedCommand()).execute(arguments));
  }

  @Override
  public Integer call() throws IOException {
    Table table =
        switch (words.isEmpty() ? "" : words.getFirst()) {
          case "calls" -> Table.CALLS;
          case "cores" -> Table.CORES;
          default -> Table.FLEET;
        };
    Duration turn = Duration.ofSeconds(seconds);
    Duration allowance = Duration.ofSeconds(warmUpSeconds.orElse(table.warmUpSeconds));
    if (count < 1
        || !turn.isPositive()
        || coldSeconds < 1
        || keyCount < 1
        || allowance.isNegative()) {
      return refuse(
          "--rounds, --seconds, --cold-seconds and --keys must be 1 or more, and --warm-up 0 or more");
    }
    if (keysPerGet < 1 || keysPerGet > ZipfWorkload.BATCH_KEYS) {
      return refuse("--keys-per-get must be from 1 to " + ZipfWorkload.BATCH_KEYS);
    }
    List<String> rows;
    try {
      rows =
          new RowFilter(words.subList(table == Table.FLEET ? 0 : 1, words.size()))
              .choose(table.rows());
    } catch (IllegalArgumentException unknown) {
      return refuse(String.valueOf(unknown.getMessage()));
    }
    if (list) {
      rows.forEach(System.out::println);
      return ExitCode.OK;
    }
    InterleavedRounds rounds = new InterleavedRounds(count, turn, turn);
    boolean allCount = true;
    switch (table) {
      case FLEET ->
          allCount =
              new FleetBenchmarks(
                      rounds, Duration.ofSeconds(coldSeconds), allowance, sidecarJvmFlags, keyCount)
                  .run(rows);
      case CALLS -> new CallCostBenchmarks(rounds, allowance).run(rows);
      case CORES -> new CoreBenchmarks(rounds, allowance, keyCount, keysPerGet).run(rows);
    }
    return allCount ? ExitCode.OK : ExitCode.SOFTWARE;
  }

  private static int refuse(String reason) {
    System.err.println("bench/fleet: " + reason);
    return ExitCode.USAGE;
  }
}
