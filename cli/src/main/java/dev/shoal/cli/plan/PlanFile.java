package dev.shoal.cli.plan;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.shoal.cli.console.AtomicFile;
import dev.shoal.cli.console.CommandFailure;
import dev.shoal.cli.console.JsonRecords;
import dev.shoal.cli.trace.NameInterner;
import dev.shoal.cli.trace.Trace;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.PlanningProblem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;

/**
 * A plan as a JSON file. Request types and keys have their names from the trace, and nodes are
 * numbered from 0.
 *
 * @param routes for each request type, the nodes that split its traffic evenly
 * @param placements for each key, its holders
 */
record PlanFile(int nodes, Map<String, int[]> routes, Map<String, int[]> placements) {
  private static final String EXAMPLE =
      "{\"nodes\":8,\"routes\":{\"/item/7\":[3]},\"placements\":{\"item:7\":[3,5]}}";

  static PlanFile of(Plan plan, Trace trace) {
    return new PlanFile(
        plan.placement().nodes(),
        byName(trace.requestTypes(), plan.routes()::sharing),
        byName(trace.keys(), plan.placement()::holders));
  }

  static PlanFile read(Path file) {
    try {
      PlanFile plan = JsonRecords.read(Files.readAllBytes(file), PlanFile.class);
      plan.check(plan.routes, file);
      plan.check(plan.placements, file);
      return plan;
    } catch (JsonProcessingException e) {
      String where = e.getLocation() == null ? "" : ", line " + e.getLocation().getLineNr();
      throw CommandFailure.badInput(
          file + where + ": this is not a plan, which is like " + EXAMPLE);
    } catch (IOException e) {
      throw CommandFailure.cannotRead(file, e);
    }
  }

  void write(Path file) {
    try {
      AtomicFile.replace(file, JsonRecords.write(this) + "\n");
    } catch (IOException e) {
      throw CommandFailure.cannotWrite(file, e);
    }
  }

  /**
   * Converts this to the planner's form. It leaves out names that the trace lacks, and nodes that
   * the fleet no longer has.
   */
  Plan toPlan(Trace trace, PlanningProblem problem) {
    Plan plan = Plan.none(problem);
    forEachRow(
        routes,
        trace.requestTypes(),
        problem,
        (sharing, request) -> plan.routes().set(request, sharing, sharing.length));
    forEachRow(
        placements,
        trace.keys(),
        problem,
        (holders, object) ->
            Arrays.stream(holders).forEach(node -> plan.placement().add(node, object)));
    return plan;
  }

  private static void forEachRow(
      Map<String, int[]> table,
      NameInterner names,
      PlanningProblem problem,
      ObjIntConsumer<int[]> action) {
    table.forEach((name, row) -> {
      int number = names.numberOf(name);
      if (number != NameInterner.UNKNOWN) {
        int[] kept = Arrays.stream(row).filter(node -> node < problem.nodes()).distinct().toArray();
        action.accept(kept, number);
      }
    });
  }

  private void check(Map<String, int[]> table, Path file) {
    table.forEach((name, row) -> {
      if (row == null || Arrays.stream(row).anyMatch(node -> node < 0 || node >= nodes)) {
        throw CommandFailure.badInput(
            "%s: %s must list nodes from 0 to %d."
                .formatted(file, JsonRecords.write(name), nodes - 1));
      }
    });
  }

  private static Map<String, int[]> byName(NameInterner names, IntFunction<int[]> rowOf) {
    Map<String, int[]> table = new LinkedHashMap<>();
    for (int number = 0; number < names.size(); number++) {
      int[] row = rowOf.apply(number);
      if (row.length > 0) {
        table.put(names.name(number), row);
      }
    }
    return table;
  }
}
