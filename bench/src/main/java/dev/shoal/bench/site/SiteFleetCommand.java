package dev.shoal.bench.site;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import dev.shoal.bench.testbed.BenchEnvironment;
import dev.shoal.launcher.ControlPolicy;
import dev.shoal.planner.model.PlanScore;
import java.io.IOException;
import java.io.Writer;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * The command {@code bench/site fleet}, which shows whether real processes agree with {@code shoal
 * simulate}. A real window is a time and a simulated one is a count of requests, so the simulation
 * gets the requests that the real fleet served in one window.
 */
@Command(
    name = "fleet",
    description = {
      "Serves the site from real nodes behind the HTTP sidecar, and simulates the same requests.",
      "The first quarter is not counted."
    },
    mixinStandardHelpOptions = true,
    showDefaultValues = true)
final class SiteFleetCommand implements Callable<Integer> {
  /** The counters are read after each of this many equal stages of the traffic. */
  private static final int STAGES = 8;

  private static final int UNCOUNTED_STAGES = STAGES / 4;

  private static final List<String> STRATEGIES = List.of("Auto", "None");

  /** How a real fleet did with one strategy. */
  private record RealRun(String strategy, PlanScore score, double requestsPerSecond) {}

  @Mixin private SiteOptions options = new SiteOptions(500_000, 2_000_000);

  @Option(names = "--nodes", paramLabel = "N", description = "How many nodes to run.")
  private int nodes = 4;

  @Option(names = "--capacity-items", paramLabel = "C", description = "The most objects on a node.")
  private int capacityItems = 100_000;

  @Option(names = "--window", paramLabel = "SECONDS", description = "As spec.planning.window.")
  private int windowSeconds = 60;

  @Option(names = "--visitors", paramLabel = "V", description = "The requests in flight at a time.")
  private int visitors = 32;

  @Option(
      names = "--strategies",
      paramLabel = "S",
      split = ",",
      description = "Auto, None or both. Each gets a fleet of its own, in turn.")
  private List<String> strategies = STRATEGIES;

  @Override
  public Integer call() throws IOException, InterruptedException {
    SiteModel site = options.site();
    options.require(options.requests() >= STAGES, "--requests must be at least " + STAGES);
    options.require(
        nodes >= 1 && capacityItems >= 1 && windowSeconds >= 1,
        "--nodes, --capacity-items and --window must each be at least 1");
    options.require(
        visitors >= 1 && visitors <= SiteVisitors.MAX_VISITORS,
        "--visitors must be from 1 to " + SiteVisitors.MAX_VISITORS);
    options.require(STRATEGIES.containsAll(strategies), "--strategies takes Auto, None or both");
    List<RealRun> runs = new ArrayList<>();
    for (String strategy : strategies) {
      runs.add(serve(site, strategy));
    }
    System.out.println("| strategy | run | local | remote | miss | cost | load |");
    System.out.println("|---|---|---|---|---|---|---|");
    for (RealRun run : runs) {
      printRow(
          run.strategy(),
          "Real, %,.0f requests a second".formatted(run.requestsPerSecond()),
          run.score());
    }
    Path trace = Files.createTempFile("site-", ".jsonl");
    trace.toFile().deleteOnExit();
    try (Writer out = Files.newBufferedWriter(trace)) {
      options.traffic(site).writeTrace(options.requests(), out);
    }
    for (RealRun run : runs) {
      long window = Math.max(1, Math.round(run.requestsPerSecond() * windowSeconds));
      printRow(
          run.strategy(),
          "Simulated, `--window " + window + "`",
          simulate(trace, run.strategy(), window));
    }
    return 0;
  }

  private RealRun serve(SiteModel site, String strategy) throws IOException, InterruptedException {
    try (SiteFleet fleet = new SiteFleet()) {
      fleet.start(
          site,
          nodes,
          capacityItems,
          ControlPolicy.planning(strategy, Duration.ofSeconds(windowSeconds)));
      SiteVisitors crowd = new SiteVisitors(options.traffic(site), fleet.sidecarPort(), visitors);
      List<SiteFleet.Reading> readings = new ArrayList<>(List.of(fleet.read()));
      double totalSeconds = 0;
      for (int stage = 1; stage <= STAGES; stage++) {
        long requests =
            options.requests() * stage / STAGES - options.requests() * (stage - 1) / STAGES;
        long startNanos = System.nanoTime();
        crowd.send(requests);
        double seconds = (double) (System.nanoTime() - startNanos) / 1e9;
        totalSeconds += seconds;
        readings.add(fleet.read());
        PlanScore score = readings.getLast().since(readings.get(stage - 1));
        System.err.printf(
            "%s %d/%d: %,.0f requests a second, %.1f%% local, cost %.3f, plan %d, at least %,d items a node%n",
            strategy,
            stage,
            STAGES,
            (double) requests / seconds,
            100 * score.local(),
            score.cost(),
            fleet.plan(),
            fleet.fewestItems());
      }
      System.err.printf(
          "%s: the applications read %,d keys, and the nodes counted %,d%n",
          strategy, fleet.keysRead(), readings.getLast().reads());
      PlanScore counted = readings.getLast().since(readings.get(UNCOUNTED_STAGES));
      return new RealRun(strategy, counted, (double) options.requests() / totalSeconds);
    }
  }

  private PlanScore simulate(Path trace, String strategy, long window)
      throws IOException, InterruptedException {
    List<String> command =
        BenchEnvironment.INSTALLATION
            .program("shoal-cli.jar")
            .plusJvmFlags(List.of("-XX:+UseSerialGC"))
            .plusArguments(
                List.of(
                    "simulate",
                    trace.toString(),
                    "--router=http",
                    "--nodes=" + nodes,
                    "--capacity-items=" + capacityItems,
                    "--strategy=" + strategy,
                    "--window=" + window,
                    "--json"))
            .toList();
    Process simulation = new ProcessBuilder(command).redirectError(Redirect.INHERIT).start();
    String json = new String(simulation.getInputStream().readAllBytes(), UTF_8);
    if (simulation.waitFor() != 0) {
      throw new IOException("shoal simulate failed, with the message above");
    }
    return new Gson().fromJson(json, PlanScore.class);
  }

  private static void printRow(String strategy, String run, PlanScore score) {
    System.out.printf(
        "| `%s` | %s | %.1f%% | %.1f%% | %.1f%% | %.3f | %.2f |%n",
        strategy,
        run,
        100 * score.local(),
        100 * score.remote(),
        100 * score.miss(),
        score.cost(),
        score.load());
  }
}
