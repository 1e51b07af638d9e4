package dev.shoal.cli.simulate;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.shoal.cli.console.CommandFailure;
import dev.shoal.cli.console.JsonRecords;
import dev.shoal.cli.console.OutputOptions;
import dev.shoal.cli.console.PlanningOptions;
import dev.shoal.cli.console.PositiveIntConverter;
import dev.shoal.cli.console.ProgressBar;
import dev.shoal.cli.console.RunFigures;
import dev.shoal.cli.console.ScoreTable;
import dev.shoal.cli.report.HtmlReport;
import dev.shoal.cli.trace.Trace;
import dev.shoal.cli.trace.TraceReader;
import dev.shoal.crds.cluster.PlanningSpec;
import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.planner.PlanningStrategy;
import dev.shoal.planner.model.FleetCapacity;
import dev.shoal.planner.model.PlanScore;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Objects;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The {@code shoal simulate} command, which compares Shoal with three baselines on a trace. */
@Command(
    name = "simulate",
    description = {
      "Shows what Shoal would do for a trace, beside Shoal without plans and two usual set-ups.",
      "The first quarter is not counted, and the same input gives the same output."
    },
    footer = {"", "Example:", "  shoal simulate requests.jsonl --nodes 8 --capacity-items 1000"})
public final class SimulateCommand implements Runnable {
  /** The default of a CacheCluster's drift threshold. */
  private static final int DRIFT_THRESHOLD_PERCENT = 10;

  private static final String WITHOUT_PLANS = "Shoal without plans";
  private static final String OWN_ZONE_FIRST = "Shoal, own zone first";

  record Comparison(
      @JsonUnwrapped RunFigures shoal,
      SequencedMap<String, PlanScore> baselines,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable ZoneComparison zones) {}

  @Spec private CommandSpec command;

  @Parameters(paramLabel = "TRACE", description = "JSON Lines or CSV, plain or gzip.")
  private Path traceFile;

  @Mixin private PlanningOptions options;

  @Option(
      names = "--window",
      paramLabel = "REQUESTS",
      converter = PositiveIntConverter.class,
      description = "The requests that stand for spec.planning.window. Default: ${DEFAULT-VALUE}.")
  private int windowRequests = 5000;

  @Option(
      names = "--placement",
      paramLabel = "P",
      description = "Live, the default, or Planned for nodes that keep to the plan's copies.")
  private PlanningSpec.Placement placement = PlanningSpec.Placement.LIVE;

  @Option(
      names = "--router",
      paramLabel = "R",
      description =
          "http for a sidecar that sees only the request's type, or cache, the default, for one that sees its keys too.")
  private SimulatedRouter router = SimulatedRouter.CACHE;

  @Option(
      names = "--zones",
      paramLabel = "N",
      converter = PositiveIntConverter.class,
      description = "Spreads the nodes over N zones, and shows what preferring one's own does.")
  private int zones = 1;

  @Mixin private OutputOptions output;

  @Override
  public void run() {
    FleetCapacity fleet = options.fleet();
    if (zones > fleet.nodes()) {
      throw CommandFailure.badInput(
          "--zones is %d, but there are only %d nodes. Each zone needs one."
              .formatted(zones, fleet.nodes()));
    }
    Optional<Path> page = options.report();
    Trace trace = TraceReader.read(traceFile);
    options.checkFits(trace.keys().size());
    SimulationReport report = simulate(trace, fleet);

    SequencedMap<String, PlanScore> scores = report.byRun(run -> run.counted().score());
    long moved = report.plans().values().stream().mapToLong(Proposal::getObjectsToMove).sum();
    RunFigures shoal = new RunFigures(scores.firstEntry().getValue(), report.plans().size(), moved);
    page.ifPresent(path -> {
      String title =
          "%s on %d nodes of %d items"
              .formatted(traceFile.getFileName(), fleet.nodes(), fleet.capacityItems());
      report.addTo(new HtmlReport(title)).write(path);
    });
    PrintWriter out = command.commandLine().getOut();
    ZoneComparison byZone = zones > 1 ? compareZones(report) : null;
    if (output.isJson()) {
      scores.pollFirstEntry();
      scores.remove(OWN_ZONE_FIRST);
      out.println(JsonRecords.write(new Comparison(shoal, scores, byZone)));
    } else {
      ScoreTable.print(scores, out);
      out.println(shoal.summary());
      if (byZone != null) {
        byZone.print(out);
      }
    }
  }

  private ZoneComparison compareZones(SimulationReport report) {
    SequencedMap<String, ZoneComparison.Figures> figures =
        report.byRun(run -> ZoneComparison.Figures.of(run.counted()));
    return new ZoneComparison(
        zones,
        figures.firstEntry().getValue(),
        Objects.requireNonNull(figures.get(OWN_ZONE_FIRST)));
  }

  private SimulationReport simulate(Trace trace, FleetCapacity fleet) {
    PlanningSettings settings =
        PlanningSettings.newBuilder()
            .setStrategy(
                options.strategy().map(PlanningStrategy::toString).orElse(PlanningOptions.NO_PLANS))
            .setReplication(options.replication().toString())
            .setPlacement(placement == PlanningSpec.Placement.PLANNED ? "Planned" : "Live")
            .setMaxBytesToMove(options.maxBytesMoved())
            .setWindowMillis(windowRequests)
            .setDriftThresholdPercent(DRIFT_THRESHOLD_PERCENT)
            .build();
    TraceHashes hashes = TraceHashes.of(trace);
    Function<SimulatedZones, ShoalSimulation> shoalIn =
        spread ->
            new ShoalSimulation(new ModelFleet(trace, hashes, fleet, router, spread), settings);
    ShoalSimulation simulation = shoalIn.apply(new SimulatedZones(zones, false));
    SequencedMap<String, Supplier<CachingScheme>> schemes = new LinkedHashMap<>();
    schemes.put("Shoal", () -> simulation);
    if (zones > 1) {
      schemes.put(OWN_ZONE_FIRST, () -> shoalIn.apply(new SimulatedZones(zones, true)));
    }
    schemes.put(WITHOUT_PLANS, () -> new ModelFleet(trace, hashes, fleet, router));
    schemes.put("hash-near", () -> LruBaseline.hashWithNearCache(trace, fleet));
    schemes.put("round-robin", () -> LruBaseline.roundRobin(trace, fleet));
    return new SimulationReport(
        runAll(schemes, trace, fleet.nodes()), simulation.applied(), trace.requests().size());
  }

  /**
   * Runs the schemes side by side. They share nothing that changes, so the result is repeatable.
   */
  private SequencedMap<String, SimulationResult> runAll(
      SequencedMap<String, Supplier<CachingScheme>> schemes, Trace trace, int nodes) {
    PrintWriter err = command.commandLine().getErr();
    AtomicLong served = new AtomicLong();
    SequencedMap<String, SimulationResult> runs = new LinkedHashMap<>();
    try (ProgressBar progress =
            new ProgressBar(err, "Simulating", (long) schemes.size() * trace.requests().size());
        ExecutorService threads =
            Executors.newFixedThreadPool(Runtime.getRuntime().availableProcessors())) {
      SequencedMap<String, CompletableFuture<SimulationResult>> running = new LinkedHashMap<>();
      IntConsumer onServed = count -> progress.update(served.addAndGet(count));
      schemes.forEach((name, scheme) ->
          running.put(
              name,
              CompletableFuture.supplyAsync(
                  () -> scheme.get().run(trace, nodes, onServed), threads)));
      running.forEach((name, run) -> runs.put(name, run.join()));
    } catch (CompletionException e) {
      if (e.getCause() instanceof OutOfMemoryError) {
        throw CommandFailure.failed(
            "the simulation does not fit in memory. Use a part of the trace, or set JDK_JAVA_OPTIONS=-Xmx8g.");
      }
      throw e;
    }
    return runs;
  }
}
