package dev.shoal.bench.papers;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The command behind {@code bench/papers}. Each experiment prints a Markdown table. */
@Command(name = "bench/papers", mixinStandardHelpOptions = true)
public final class PapersCommand {
  /** The fleet's capacity over the objects, when each node has room for them all. */
  private static final double AMPLE_ROOM = ThesisTraffic.NODES;

  /** The same for the thesis' section 4.6.2. */
  private static final double SCARCE_ROOM = 0.75;

  private static final double MODERATE_ROOM = 1.5;
  private static final double[] WRITE_SHARES = {0, 0.25, 0.5, 0.75};

  /** The share of writing requests in RUBiS' bidding mix. */
  private static final double BIDDING_MIX = 0.15;

  @Option(
      names = "--seed",
      scope = ScopeType.INHERIT,
      description = "Chooses the traffic. Default: ${DEFAULT-VALUE}.")
  private long seed = 1;

  private PapersCommand() {}

  public static void main(String[] args) {
    Locale.setDefault(Locale.ROOT);
    System.exit(
        new CommandLine(new PapersCommand())
            .setExecutionExceptionHandler((failure, command, _) -> {
              if (!(failure instanceof IOException)) {
                throw failure;
              }
              command.getErr().println("bench/papers: " + failure.getMessage());
              return CommandLine.ExitCode.SOFTWARE;
            })
            .execute(args));
  }

  @Command(description = "Counts the objects that move, with and without the matching.")
  void migration() {
    MigrationExperiment.run(seed);
  }

  @Command(description = "Compares the kinds of replication as writes grow, and in scarce room.")
  void replication() throws IOException, InterruptedException {
    printHeader("workload", "writing requests", "room", "`None`", "`AllReaders`", "`CostBased`");
    for (double writes : WRITE_SHARES) {
      replicationRow("YCSB", YcsbTraffic.scansAndUpdates(seed, writes), writes, AMPLE_ROOM);
    }
    replicationRow("YCSB", YcsbTraffic.scansAndUpdates(seed, 0), 0, SCARCE_ROOM);
    for (double writes : WRITE_SHARES) {
      replicationRow("RUBiS", new RubisTraffic(seed, writes, false), writes, AMPLE_ROOM);
    }
    replicationRow("RUBiS", new RubisTraffic(seed, 0, false), 0, SCARCE_ROOM);
  }

  @Command(description = "Compares the placements Planned and Live.")
  void placement() throws IOException, InterruptedException {
    printHeader("workload", "room", "`Planned`", "`Live`");
    placementRows("YCSB, read latest", YcsbTraffic.readLatest(seed));
    placementRows("RUBiS, steady", new RubisTraffic(seed, BIDDING_MIX, false));
    placementRows("RUBiS, drifting", new RubisTraffic(seed, BIDDING_MIX, true));
  }

  static void printHeader(String... columns) {
    printRow(List.of(columns));
    System.out.println("|---".repeat(columns.length) + "|");
  }

  /** The thesis replicates on top of Obj-GP, and its nodes keep to the plan. */
  private static void replicationRow(String name, ThesisTraffic traffic, double writes, double room)
      throws IOException, InterruptedException {
    List<String> cells = new ArrayList<>(List.of(name, percent(writes), percent(room)));
    try (SimulatedTrace trace = new SimulatedTrace(traffic)) {
      for (String replication : List.of("None", "AllReaders", "CostBased")) {
        cells.add(trace.simulate(room, "ObjectGraph", replication, "Planned"));
      }
    }
    printRow(cells);
  }

  private static void placementRows(String name, ThesisTraffic traffic)
      throws IOException, InterruptedException {
    try (SimulatedTrace trace = new SimulatedTrace(traffic)) {
      for (double room : new double[] {MODERATE_ROOM, SCARCE_ROOM}) {
        printRow(
            List.of(
                name,
                percent(room),
                trace.simulate(room, "Auto", "CostBased", "Planned"),
                trace.simulate(room, "Auto", "CostBased", "Live")));
      }
    }
  }

  private static void printRow(List<String> cells) {
    System.out.println("| " + String.join(" | ", cells) + " |");
  }

  private static String percent(double share) {
    return Math.round(100 * share) + "%";
  }
}
