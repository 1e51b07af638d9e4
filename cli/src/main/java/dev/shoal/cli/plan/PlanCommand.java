package dev.shoal.cli.plan;

import dev.shoal.cli.console.PlanningOptions;
import dev.shoal.cli.console.ScoreTable;
import dev.shoal.cli.trace.Trace;
import dev.shoal.cli.trace.TraceReader;
import dev.shoal.planner.model.Fleet;
import dev.shoal.planner.model.Moves;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.Prices;
import dev.shoal.planner.model.Problem;
import dev.shoal.planner.model.Score;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code shoal plan}. */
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
    Fleet fleet = options.fleet();
    Optional<PlanFile> earlier = Optional.ofNullable(from).map(PlanFile::read);
    Trace trace = TraceReader.read(traceFile);
    options.checkFits(trace.keys().size());
    Problem problem = new Problem(Window.of(trace), fleet, options.replication(), Prices.DEFAULT);
    Plan current = earlier.map(file -> file.toPlan(trace, problem)).orElse(Plan.none(problem));
    Plan plan = options.strategy().plan(problem, current);
    PlanFile file = PlanFile.of(plan, trace);
    file.write(out);

    PrintWriter report = command.commandLine().getOut();
    ScoreTable.print(
        new LinkedHashMap<>(Map.of(options.strategy().toString(), Score.of(problem, plan))),
        report);
    report.printf(
        "Routed %d request types, and placed %d copies of %d objects.%n",
        file.routes().size(), plan.placement().copies(), file.placements().size());
    if (earlier.isPresent()) {
      Moves moves = Moves.between(current.placement(), plan.placement(), problem.workload());
      report.printf("Copies to move: %d.%n", moves.copies());
    }
  }
}
