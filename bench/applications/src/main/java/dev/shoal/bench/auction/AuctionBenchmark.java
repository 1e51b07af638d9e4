package dev.shoal.bench.auction;

import static java.util.Objects.requireNonNull;

import dev.shoal.bench.auction.ContenderRun.Turn;
import dev.shoal.bench.auction.members.CacheRoom;
import dev.shoal.bench.auction.members.SiteReplicas.Kind;
import dev.shoal.bench.auction.visitors.VisitorPool;
import dev.shoal.launcher.LaunchException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ScopeType;

/** Deploys and warms up each contender once, measures them in interleaved rounds, and reports. */
@Command(
    name = "bench/auction",
    description = "Measures the auction site on Shoal and its rivals.",
    showDefaultValues = true)
public final class AuctionBenchmark implements Callable<Integer> {
  /**
   * A member's capacity for each category browsed. Visitors read about 650 items of a category, so
   * a member has room for two thirds of them.
   */
  private static final int OBJECTS_PER_BREADTH = 420;

  private static final Contender UNCACHED = Contender.of(Kind.NONE);
  private static final Contender SHOAL = Contender.of(Kind.SHOAL);

  @Parameters(
      paramLabel = "CONTENDER",
      description =
          "Some of none, memcached, valkey, hazelcast and shoal. A number, as in hazelcast:25, is"
              + " the percentage of memory for the near cache or the client-side cache."
              + " hazelcast:100 is the module's local region factory.")
  List<String> names = Stream.of(Kind.values()).map(kind -> Contender.of(kind).toString()).toList();

  @Option(
      names = "--rounds",
      scope = ScopeType.INHERIT,
      description = "The rounds of each setting.")
  int rounds = 5;

  @Option(
      names = "--seconds",
      scope = ScopeType.INHERIT,
      description = "How long a contender is measured in each round.")
  int seconds = 5;

  @Option(
      names = "--warm-up",
      scope = ScopeType.INHERIT,
      description =
          "A warm-up ends once compilers take under 3%% of the CPU, or after so many seconds.")
  int warmUpSeconds = 140;

  @Option(
      names = "--database-cores",
      description =
          "PostgreSQL's CPU limit in the second setting, which runs if none is a contender."
              + " 0 skips that setting.")
  double databaseCores = 0.03;

  @Option(names = "--no-plans", description = "Runs Shoal with planning off.")
  boolean withoutPlans;

  @Option(
      names = "--breadth",
      scope = ScopeType.INHERIT,
      description = "How many categories or regions are browsed at a time.")
  int breadth = 4;

  @Option(
      names = "--visitors",
      scope = ScopeType.INHERIT,
      description = "How many requests are in flight.")
  int visitors = 8;

  @Option(
      names = "--help",
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Shows this help.")
  boolean help;

  private final Map<Contender, ContenderRun> runs = new LinkedHashMap<>();

  public static void main(String[] arguments) {
    System.exit(
        new CommandLine(new AuctionBenchmark())
            .setCaseInsensitiveEnumValuesAllowed(true)
            .execute(arguments));
  }

  @Override
  public Integer call() throws InterruptedException, SQLException {
    List<Contender> contenders;
    try {
      contenders = names.stream().map(Contender::parse).toList();
    } catch (IllegalArgumentException unknown) {
      System.err.println(unknown.getMessage());
      return ExitCode.USAGE;
    }
    return compare(contenders);
  }

  /** Returns the exit code, which is 1 if Shoal served a stale read. */
  private int compare(List<Contender> contenders) throws InterruptedException, SQLException {
    if (Stream.of(rounds, seconds, warmUpSeconds, visitors, breadth).anyMatch(count -> count < 1)) {
      System.err.println(
          "--rounds, --seconds, --warm-up, --visitors and --breadth must be 1 or more.");
      return ExitCode.USAGE;
    }
    if (!(databaseCores == 0 || databaseCores >= 0.01)) {
      System.err.println("--database-cores must be 0, or 0.01 or more.");
      return ExitCode.USAGE;
    }
    for (Contender contender : contenders) {
      Optional<String> missing = contender.missingProgram(System.getenv().getOrDefault("PATH", ""));
      if (missing.isPresent()) {
        System.err.println(
            missing.get() + " is not on the PATH. Install it, or name the other contenders.");
        return ExitCode.USAGE;
      }
    }
    List<ContenderDeployment> deployments = new ArrayList<>();
    try {
      for (Contender contender : contenders.stream().distinct().toList()) {
        CacheRoom room = new CacheRoom(breadth * OBJECTS_PER_BREADTH, contender.localPercent());
        deployments.add(new ContenderDeployment(contender, room, !withoutPlans));
      }
      try (DistantDatabase database = new DistantDatabase()) {
        for (ContenderDeployment deployment : deployments) {
          startAndWarmUp(deployment, database);
        }
        measure(database);
      }
    } catch (IOException | UncheckedIOException | LaunchException failure) {
      System.err.println(failure.getMessage());
      return ExitCode.SOFTWARE;
    } finally {
      deployments.forEach(ContenderDeployment::close);
    }
    ContenderRun shoal = runs.get(SHOAL);
    return shoal != null && shoal.staleReads() > 0 ? ExitCode.SOFTWARE : ExitCode.OK;
  }

  @Command(name = "splits", description = "Tries a few splits of a rival's memory.")
  int splits(@Parameters(paramLabel = "RIVAL", description = "hazelcast or valkey.") Kind rival)
      throws InterruptedException, SQLException {
    List<Contender> contenders = Contender.splitsOf(rival);
    if (contenders.isEmpty()) {
      System.err.println("Only hazelcast and valkey split their memory.");
      return ExitCode.USAGE;
    }
    return compare(contenders);
  }

  private void startAndWarmUp(ContenderDeployment deployment, DistantDatabase database)
      throws IOException, InterruptedException, SQLException {
    Contender contender = deployment.contender();
    deployment.start(database.createFor(contender));
    ContenderRun run =
        new ContenderRun(
            deployment, database, new VisitorPool(deployment.entrances(), visitors, breadth));
    runs.put(contender, run);
    System.out.println(contender + ": " + run.warmUp(Duration.ofSeconds(warmUpSeconds)));
  }

  private void measure(DistantDatabase database)
      throws IOException, InterruptedException, SQLException {
    System.out.println("\nWith 0.5 ms to the database:");
    RoundResults results = interleave(this::takeTurn);
    System.out.println(results.efficiencyTable());
    System.out.println(results.cpuTable());
    if (runs.containsKey(SHOAL) && runs.size() > 1) {
      System.out.println(results.comparisonTable(SHOAL));
    }
    System.out.println("\nThe most requests per CPU-second, less JIT: " + results.mostEfficient());
    if (runs.containsKey(UNCACHED) && databaseCores > 0) {
      System.out.println("\nWith the database also limited to " + databaseCores + " cores:");
      RoundResults limited =
          interleave(contender -> {
            try (var _ = database.limit(contender, databaseCores)) {
              return takeTurn(contender);
            }
          });
      System.out.println(limited.throughputTable(UNCACHED));
    }
    System.out.println("\n| in the whole run | stale reads | failed requests |\n|---|---|---|");
    runs.forEach((contender, run) ->
        System.out.printf(
            Locale.ROOT, "| %s | %,d | %,d |%n", contender, run.staleReads(), run.failures()));
  }

  /** The conditions under which every contender takes its turns. */
  private interface Setting {
    Turn turnOf(Contender contender) throws IOException, InterruptedException, SQLException;
  }

  private RoundResults interleave(Setting setting)
      throws IOException, InterruptedException, SQLException {
    RoundResults results = new RoundResults();
    for (int round = 1; round <= rounds; round++) {
      for (Contender contender : RoundResults.orderIn(round, List.copyOf(runs.keySet()))) {
        Turn turn = setting.turnOf(contender);
        results.add(contender, turn);
        MeasuredWindow window = turn.measured();
        System.out.printf(
            Locale.ROOT,
            "round %d, %s: %.0f per CPU-second, %.0f a second, p99 %.1f ms, %.0f queries in 1,000. %s%n",
            round,
            contender,
            window.perCpuSecond(),
            window.perSecond(),
            window.p99Millis(),
            window.statementsPerThousand(),
            turn.cacheState());
      }
    }
    return results;
  }

  private Turn takeTurn(Contender contender) throws IOException, InterruptedException {
    return requireNonNull(runs.get(contender)).takeTurn(Duration.ofSeconds(seconds));
  }
}
