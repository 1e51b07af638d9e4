package dev.shoal.bench.planning;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The command behind {@code bench/planning}, with a subcommand for each benchmark. */
@Command(name = "bench/planning", mixinStandardHelpOptions = true)
public final class PlanningCommand {
  private PlanningCommand() {}

  public static void main(String[] args) {
    Locale.setDefault(Locale.ROOT);
    System.exit(
        new CommandLine(new PlanningCommand())
            .setExecutionExceptionHandler((failure, command, _) -> {
              if (!(failure instanceof IOException)) {
                throw failure;
              }
              command.getErr().println("bench/planning: " + failure.getMessage());
              return CommandLine.ExitCode.USAGE;
            })
            .execute(args));
  }

  @Command(description = "Times Auto beside gpmetis, and on ten times the input.")
  void speed() throws IOException, InterruptedException {
    PlanningSpeedBenchmark.run();
  }

  @Command(description = "Reports ten million different URLs to an analyzer.")
  void urls() {
    UrlFloodBenchmark.run();
  }

  @Command(description = "Has an analyzer with each of these memory limits plan for a large fleet.")
  void fleet(
      @Option(names = "--nodes", defaultValue = "64") int nodes,
      @Option(names = "--capacity-items", defaultValue = "1000000") int capacityItems,
      @Option(
              names = "--members",
              defaultValue = "10000000",
              description = "Each is one request type and ten objects.")
          int members,
      @Option(names = "--requests", defaultValue = "20000000") long requests,
      @Parameters(paramLabel = "MEBIBYTES", arity = "1..*") List<Integer> limits) {
    LargeFleetBenchmark.run(
        new LargeFleetBenchmark.Size(nodes, capacityItems, members, requests), limits);
  }

  @Command(description = "Cuts the circuits ibm01 to ibm05 in two.")
  void cuts(@Parameters(paramLabel = "DATA") Path folder) throws IOException {
    CircuitCutBenchmark.run(new DataFolder(folder));
  }

  @Command(description = "Compares one node's hit ratio with Caffeine's and LRU's.")
  void evictions(@Parameters(paramLabel = "DATA") Path folder) throws IOException {
    EvictionBenchmark.run(new DataFolder(folder));
  }
}
