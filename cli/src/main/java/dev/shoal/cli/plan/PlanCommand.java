package dev.shoal.cli.plan;

import dev.shoal.cli.console.CommandFailure;
import dev.shoal.cli.console.PlanningOptions;
import dev.shoal.cli.console.ScoreTable;
import dev.shoal.cli.report.HtmlReport;
import dev.shoal.cli.trace.Trace;
import dev.shoal.cli.trace.TraceReader;
import dev.shoal.planner.PlanningStrategy;
import dev.shoal.planner.model.CopyMovement;
import dev.shoal.planner.model.CostWeights;
import dev.shoal.planner.model.FleetCapacity;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.PlanScore;
import dev.shoal.planner.model.PlanningProblem;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The {@code shoal plan} command, which makes one plan for a whole trace without a fleet. */
@Command(
    name = "plan",
    description = "Makes one plan for a whole trace, offline.",
    footer = {
      "",
      "Example:",
      "  shoal plan requests.jsonl --nodes 8 --capacity-items 1000 --out plan.json"
    })
public final class PlanCommand implements Runnable {
  @Spec private CommandSpec command;

  @Parameters(paramLabel = "TRACE", description = "JSON Lines or CSV, plain or gzip.")
  private Path traceFile;

  @Mixin private PlanningOptions options;

  @Option(
      names = "--from",
      paramLabel = "PLAN",
      description = "The plan in force, from which to move only what pays.")
  private @Nullable Path from;

  @Option(
      names = "--out",
      required = true,
      paramLabel = "PLAN",
      description = "The file to write, which is overwritten.")
  private Path out;

  @Override
  public void run() {
    FleetCapacity fleet = options.fleet();
    PlanningStrategy strategy =
        options
            .strategy()
            .orElseThrow(() ->
                CommandFailure.badInput(
                    "the strategy None makes no plan. Choose another, or use it with 'shoal simulate'."));
    Optional<Path> page = options.report();
    Optional<PlanFile> earlier = Optional.ofNullable(from).map(PlanFile::read);
    Trace trace = TraceReader.read(traceFile);
    options.checkFits(trace.keys().size());
    PlanningProblem problem =
        new PlanningProblem(
            TraceWorkloadBuilder.of(trace),
            fleet,
            options.replication(),
            CostWeights.DEFAULT,
            options.maxBytesMoved());
    Plan current = earlier.map(file -> file.toPlan(trace, problem)).orElse(Plan.none(problem));
    Plan plan = strategy.plan(problem, current);
    PlanFile file = PlanFile.of(plan, trace);
    file.write(out);

    SequencedMap<String, PlanScore> score =
        new LinkedHashMap<>(Map.of(strategy.toString(), PlanScore.of(problem, plan)));
    List<String> facts = new ArrayList<>();
    facts.add(
        "Routed %d request types, and placed %d copies of %d objects."
            .formatted(file.routes().size(), plan.placement().copies(), file.placements().size()));
    if (earlier.isPresent()) {
      CopyMovement moves =
          CopyMovement.between(current.placement(), plan.placement(), problem.workload());
      facts.add("Copies to move: " + moves.copies() + ".");
    }
    page.ifPresent(path -> {
      String title =
          "A plan for %s on %d nodes of %d items"
              .formatted(traceFile.getFileName(), fleet.nodes(), fleet.capacityItems());
      PlanReport.of(
              new HtmlReport(title).paragraph(String.join(" ", facts)).scores(score), problem, plan)
          .write(path);
    });
    PrintWriter console = command.commandLine().getOut();
    ScoreTable.print(score, console);
    facts.forEach(console::println);
  }
}
