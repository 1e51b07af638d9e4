package dev.shoal.bench.speed;

import java.util.Locale;

/** Prints figures as the rows of a Markdown table. */
final class MarkdownTable {
  private MarkdownTable() {}

  static void header() {
    System.out.println("| measure | Shoal | against | its figure | ratio |\n|---|---|---|---|---|");
  }

  static void row(String measure, double shoal, String rival, double theirs) {
    System.out.printf(
        Locale.ROOT,
        "| %s | %,.0f | %s | %,.0f | %.3f |%n",
        measure,
        shoal,
        rival,
        theirs,
        shoal / theirs);
  }
}
