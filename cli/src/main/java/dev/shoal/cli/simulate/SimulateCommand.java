package dev.shoal.cli.simulate;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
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
import dev.shoal.planner.model.FleetCapacity;
import dev.shoal.planner.model.PlanScore;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Optional;
import java.util.SequencedMap;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The {@code shoal simulate} command, which compares Shoal with two baselines on a trace. */
@Command(
    name = "simulate",
    description = {
      "Shows what Shoal would do for a trace, beside two baselines.",
      "The first quarter is not counted, and the same input gives the same output."
    },
    footer = {"", "Example:", "  shoal simulate requests.jsonl --nodes 8 --capacity-items 1000"})
public final class SimulateCommand implements Runnable {
  /** The default of a CacheCluster's drift threshold. */
  private static final int DRIFT_THRESHOLD_PERCENT = 10;

  record Comparison(@JsonUnwrapped RunFigures shoal, SequencedMap<String, PlanScore> baselines) {}

  @Spec private CommandSpec command;

  @Parameters(paramLabel = "TRACE", description = "JSON Lines or CSV, plain or gzip.")
  private Path traceFile;

  @Mixin private PlanningOptions options;

  @Option(
      names = "--window",
      paramLabel = "REQUESTS",
      converter = PositiveIntConverter.class,
      description = "The most requests that one plan is made from. Default: ${DEFAULT-VALUE}.")
  private int window = 5000;

  @Option(
      names = "--placement",
      paramLabel = "P",
      description = "Live, the default, or Planned for nodes that keep to the plan's copies.")
  private PlanningSpec.Placement placement = PlanningSpec.Placement.LIVE;

  @Mixin private OutputOptions output;

  @Override
  public void run() {
    FleetCapacity fleet = options.fleet();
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
    if (output.isJson()) {
      scores.pollFirstEntry();
      out.println(JsonRecords.write(new Comparison(shoal, scores)));
    } else {
      ScoreTable.print(scores, out);
      out.println(shoal.summary());
    }
  }

  private SimulationReport simulate(Trace trace, FleetCapacity fleet) {
    PlanningSettings settings =
        PlanningSettings.newBuilder()
            .setStrategy(options.strategy().toString())
            .setReplication(options.replication().toString())
            .setPlacement(placement == PlanningSpec.Placement.PLANNED ? "Planned" : "Live")
            .setMaxBytesToMove(options.maxBytesMoved())
            .setWindowMillis(window)
            .setDriftThresholdPercent(DRIFT_THRESHOLD_PERCENT)
            .build();
    ShoalSimulation simulation = new ShoalSimulation(new ModelFleet(trace, fleet), settings);
    SequencedMap<String, SimulationResult> runs = new LinkedHashMap<>();
    PrintWriter err = command.commandLine().getErr();
    try (ProgressBar progress = new ProgressBar(err, "Simulating", trace.requests().size())) {
      runs.put("Shoal", simulation.run(trace, fleet.nodes(), progress::update));
    }
    runs.put(
        "hash-near",
        LruBaseline.hashWithNearCache(trace, fleet).run(trace, fleet.nodes(), _ -> {}));
    runs.put(
        "round-robin", LruBaseline.roundRobin(trace, fleet).run(trace, fleet.nodes(), _ -> {}));
    return new SimulationReport(runs, simulation.applied(), trace.requests().size());
  }
}
