package dev.shoal.cli.console;

import dev.shoal.planner.model.PlanScore;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.SequencedMap;

/** Prints scores as a text table, with a labelled row for each. */
public final class ScoreTable {
  private ScoreTable() {}

  public static void print(SequencedMap<String, PlanScore> rows, PrintWriter out) {
    int width = rows.keySet().stream().mapToInt(String::length).max().orElse(1);
    String name = "%-" + width + "s";
    out.printf(name + "   local  remote    miss    cost   load%n", "");
    rows.forEach((label, score) ->
        out.printf(
            Locale.ROOT,
            name + "  %5.1f%%  %5.1f%%  %5.1f%%  %6.3f  %5.2f%n",
            label,
            100 * score.local(),
            100 * score.remote(),
            100 * score.miss(),
            score.cost(),
            score.load()));
  }
}
