package dev.shoal.cli.demo;

import java.util.Locale;

/** The measured shares of reads in one phase, from 0 to 1. */
record DemoPhase(String name, double local, double remote, double miss) {
  private static final int BAR_CHARS = 30;

  /** One row for people, with a bar for the local share. */
  String row() {
    int filled = (int) Math.round(local * BAR_CHARS);
    return String.format(
        Locale.ROOT,
        "%-10s [%s%s] %5.1f%% local %5.1f%% remote %5.1f%% miss",
        name,
        "#".repeat(filled),
        " ".repeat(BAR_CHARS - filled),
        100 * local,
        100 * remote,
        100 * miss);
  }
}
