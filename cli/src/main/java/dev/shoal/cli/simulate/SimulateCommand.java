package dev.shoal.cli.simulate;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.shoal.cli.console.Json;
import dev.shoal.cli.console.PlanningOptions;
import dev.shoal.cli.console.Positive;
import dev.shoal.cli.console.Progress;
import dev.shoal.cli.console.RunFigures;
import dev.shoal.cli.console.ScoreTable;
import dev.shoal.cli.trace.Trace;
import dev.shoal.cli.trace.TraceReader;
import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.planner.model.Fleet;
import dev.shoal.planner.model.Score;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.SequencedMap;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code shoal simulate}. */
@Command(
    name = "simulate",
    description = {
      "Shows what Shoal would do for a trace, beside two baselines.",
      "The first quarter is not counted, and the same input gives the same output."
    },
    footer = {"", "Example:", "  shoal simulate requests.jsonl --nodes 8 --capacity-items 1000"})
public final class SimulateCommand implements Runnable {
  /** A CacheCluster's default. */
  private static final int DRIFT_THRESHOLD_PERCENT = 10;

  record Comparison(@JsonUnwrapped RunFigures shoal, SequencedMap<String, Score> baselines) {}

  @Spec private CommandSpec command;

  @Parameters(paramLabel = "TRACE", description = "JSON Lines or CSV, plain or gzip.")
  private Path traceFile;

  @Mixin private PlanningOptions options;

  @Option(
      names = "--window",
      paramLabel = "REQUESTS",
      converter = Positive.class,
      description = "The most requests that one plan is made from. Default: ${DEFAULT-VALUE}.")
  private int window = 5000;

  @Option(names = "--json", description = "Print the figures as JSON.")
  private boolean json;

  @Override
  public void run() {
    Fleet fleet = options.fleet();
    Trace trace = TraceReader.read(traceFile);
    options.checkFits(trace.keys().size());
    SequencedMap<String, Score> baselines = new LinkedHashMap<>();
    baselines.put(
        "round-robin", Baseline.roundRobin(trace, fleet).run(trace, fleet.nodes(), _ -> {}));
    baselines.put(
        "hash-near", Baseline.hashWithNearCache(trace, fleet).run(trace, fleet.nodes(), _ -> {}));
    RunFigures shoal = simulate(trace, fleet);

    PrintWriter out = command.commandLine().getOut();
    if (json) {
      out.println(Json.write(new Comparison(shoal, baselines)));
    } else {
      baselines.putFirst("Shoal", shoal.score());
      ScoreTable.print(baselines, out);
      out.println(shoal.summary());
    }
  }

  private RunFigures simulate(Trace trace, Fleet fleet) {
    PlanningSettings settings =
        PlanningSettings.newBuilder()
            .setStrategy(options.strategy().toString())
            .setReplication(options.replication().toString())
            .setWindowMillis(window)
            .setDriftThresholdPercent(DRIFT_THRESHOLD_PERCENT)
            .build();
    Simulation simulation = new Simulation(new ModelFleet(trace, fleet), settings);
    PrintWriter err = command.commandLine().getErr();
    try (Progress progress = new Progress(err, "Simulating", trace.requests().size())) {
      Score score = simulation.run(trace, fleet.nodes(), progress::reach);
      long moved = simulation.applied().stream().mapToLong(Proposal::getObjectsToMove).sum();
      return new RunFigures(score, simulation.applied().size(), moved);
    }
  }
}
