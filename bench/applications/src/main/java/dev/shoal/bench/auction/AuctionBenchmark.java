package dev.shoal.bench.auction;

import static java.util.Objects.requireNonNull;

import dev.shoal.bench.auction.members.SiteReplicas.Kind;
import dev.shoal.bench.auction.visitors.VisitorPool;
import dev.shoal.launcher.LaunchException;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs the contenders one after another, each on a new database, and prints their figures. */
@Command(
    name = "bench/auction",
    description = "Measures the auction site on Shoal and its rivals.",
    showDefaultValues = true)
public final class AuctionBenchmark implements Callable<Integer> {
  private static final Duration ADDED_ROUND_TRIP = Duration.ofNanos(500_000);

  /**
   * A member's capacity for each category browsed. Visitors read about 650 items of a category, so
   * a member has room for two thirds of them.
   */
  private static final int OBJECTS_PER_BREADTH = 420;

  private static final String FAR = ", 0.5 ms";
  private static final String SHOAL = "Shoal";
  private static final Map<Kind, String> NAMES =
      Map.of(
          Kind.NONE, "no cache",
          Kind.MEMCACHED, "memcached",
          Kind.HAZELCAST, "Hazelcast",
          Kind.SHOAL, SHOAL + " without plans");

  @Parameters(paramLabel = "CONTENDER", description = "Some of: ${COMPLETION-CANDIDATES}.")
  List<Kind> contenders = List.of(Kind.values());

  @Option(names = "--seconds", description = "How long each measurement lasts.")
  int seconds = 10;

  @Option(
      names = "--warm-up",
      description =
          "A warm-up ends once compilers take under 5%% of the CPU, or after so many seconds.")
  int warmUpSeconds = 75;

  @Option(
      names = "--breadth",
      description = "How many categories or regions are browsed at a time.")
  int breadth = 4;

  @Option(names = "--visitors", description = "How many requests are in flight.")
  int visitors = 8;

  @Option(names = "--home", required = true, hidden = true)
  Path home;

  @Option(names = "--help", usageHelp = true, description = "Shows this help.")
  boolean help;

  private final DelayingRelay relay = new DelayingRelay();
  private final Map<String, MeasuredWindow> results = new LinkedHashMap<>();
  private long oneWayNanos;

  public static void main(String[] arguments) {
    System.exit(
        new CommandLine(new AuctionBenchmark())
            .setCaseInsensitiveEnumValuesAllowed(true)
            .execute(arguments));
  }

  /** Returns 1 if Shoal served a stale read. */
  @Override
  public Integer call() throws Exception {
    if (Math.min(Math.min(seconds, visitors), breadth) < 1) {
      System.err.println("--seconds, --visitors and --breadth must be 1 or more.");
      return 2;
    }
    oneWayNanos = relay.calibrate(ADDED_ROUND_TRIP);
    System.out.printf(
        "A round trip between members takes %d microseconds, and %d with the delay.%n",
        relay.roundTripNanos(0) / 1000, relay.roundTripNanos(oneWayNanos) / 1000);
    try (EmbeddedPostgres postgres =
        EmbeddedPostgres.builder().setPGStartupWait(Duration.ofMinutes(1)).start()) {
      for (Kind kind : contenders) {
        run(kind, postgres);
      }
    } catch (IOException | UncheckedIOException | LaunchException failure) {
      System.err.println(failure.getMessage());
      return 1;
    }
    report();
    return results.entrySet().stream()
            .anyMatch(
                row -> row.getKey().startsWith(SHOAL) && row.getValue().visitors().staleReads() > 0)
        ? 1
        : 0;
  }

  private void run(Kind kind, EmbeddedPostgres postgres) throws Exception {
    String name = kind.name().toLowerCase(Locale.ROOT);
    ProcessHandle database = createDatabase(postgres, name);
    Path logs = home.resolve("bench/applications/target/auction").resolve(name);
    relay.setOneWayNanos(0);
    try (ContenderDeployment deployment =
        new ContenderDeployment(
            home.resolve("packaging/target/shoal/lib"), logs, breadth * OBJECTS_PER_BREADTH)) {
      deployment.start(kind, relay, postgres.getJdbcUrl("postgres", name));
      try (VisitorPool visitorPool = new VisitorPool(deployment.port(), visitors, breadth)) {
        ContenderRun contenderRun = new ContenderRun(deployment, database, visitorPool);
        contenderRun.warmUp(name, Duration.ofSeconds(warmUpSeconds));
        measure(requireNonNull(NAMES.get(kind)), contenderRun);
        if (kind == Kind.SHOAL) {
          deployment.turnPlanningOn();
          contenderRun.awaitPlan(Duration.ofSeconds(4L * seconds));
          contenderRun.watch(Duration.ofSeconds(seconds));
          contenderRun.warmUp(name + " with plans", Duration.ofSeconds(warmUpSeconds));
          measure(SHOAL, contenderRun);
        }
      }
    }
  }

  private void measure(String name, ContenderRun contenderRun)
      throws IOException, InterruptedException {
    for (boolean far : new boolean[] {false, true}) {
      relay.setOneWayNanos(far ? oneWayNanos : 0);
      MeasuredWindow window = contenderRun.measure(Duration.ofSeconds(seconds));
      String row = far ? name + FAR : name;
      results.put(row, window);
      System.out.println(row + ": " + window.breakdown());
    }
    relay.setOneWayNanos(0);
  }

  private void report() {
    System.out.println(MeasuredWindow.HEADING);
    results.forEach((name, window) -> System.out.println(window.row(name)));
    for (String distance : List.of("", FAR)) {
      for (String rival : List.of("memcached", "Hazelcast")) {
        MeasuredWindow ours = results.get(SHOAL + distance);
        MeasuredWindow theirs = results.get(rival + distance);
        if (ours != null && theirs != null) {
          System.out.printf(
              Locale.ROOT,
              "Shoal / %s%s: %.2f per CPU-second, %.2f less JIT, %.2f per second%n",
              rival,
              distance,
              ours.perCpuSecond() / theirs.perCpuSecond(),
              ours.perCpuSecondLessCompiling() / theirs.perCpuSecondLessCompiling(),
              ours.perSecond() / theirs.perSecond());
        }
      }
    }
  }

  /**
   * Creates an empty database, and returns PostgreSQL's main process, whose CPU time is measured.
   */
  private static ProcessHandle createDatabase(EmbeddedPostgres postgres, String name)
      throws SQLException {
    try (Connection connection = postgres.getPostgresDatabase().getConnection();
        Statement sql = connection.createStatement()) {
      sql.execute("DROP DATABASE IF EXISTS \"%1$s\"".formatted(name));
      sql.execute("CREATE DATABASE \"%1$s\"".formatted(name));
      try (ResultSet backend = sql.executeQuery("SELECT pg_backend_pid()")) {
        backend.next();
        return ProcessHandle.of(backend.getLong(1)).flatMap(ProcessHandle::parent).orElseThrow();
      }
    }
  }
}
