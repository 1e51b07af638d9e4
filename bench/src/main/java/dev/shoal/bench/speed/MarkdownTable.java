package dev.shoal.bench.speed;

import com.google.errorprone.annotations.FormatMethod;
import java.util.Locale;

/** Prints figures as the rows of a Markdown table. */
final class MarkdownTable {
  private MarkdownTable() {}

  static void header() {
    header("measure", "Shoal", "against", "its figure", "ratio");
  }

  static void header(String... columns) {
    System.out.println("| " + String.join(" | ", columns) + " |");
    System.out.println("|---".repeat(columns.length) + "|");
  }

  /** Prints a row whose cells the format separates by bars. */
  @FormatMethod
  static void cells(String format, Object... values) {
    System.out.println("| " + String.format(Locale.ROOT, format, values) + " |");
  }

  static void row(String measure, double shoal, String rival, double theirs) {
    cells("%s | %,.0f | %s | %,.0f | %.3f", measure, shoal, rival, theirs, shoal / theirs);
  }
}
