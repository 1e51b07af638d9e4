package dev.shoal.bench.speed;

import java.time.Duration;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs the node's benchmarks, and prints their table. */
@Command(
    name = "bench/speed",
    description = "Measures one cache node beside its rivals.",
    showDefaultValues = true,
    mixinStandardHelpOptions = true)
public final class SpeedCommand implements Callable<Integer> {
  private static final int KEYS = 1_000_000;

  /** In the order in which they run. Density comes after those that need every key to hit. */
  private enum Benchmark {
    GETS,
    MULTIGETS,
    TRACKING,
    GRPC,
    SHARED,
    OVERLOAD,
    DENSITY,
    CLIENTS,
    GROWTH
  }

  @Parameters(description = "Any of ${COMPLETION-CANDIDATES}, or else all.")
  private Set<Benchmark> chosen = EnumSet.allOf(Benchmark.class);

  @Option(names = "--rounds", description = "How many turns each contender gets.")
  private int count = 5;

  @Option(names = "--seconds", description = "The length of a turn.")
  private int seconds = 2;

  @Option(names = "--warm-up", description = "The seconds of load before the turns.")
  private int warmUpSeconds = 8;

  public static void main(String[] arguments) {
    System.setProperty("net.spy.log.LoggerImpl", "net.spy.memcached.compat.log.SLF4JLogger");
    CommandLine command = new CommandLine(new SpeedCommand());
    System.exit(command.setCaseInsensitiveEnumValuesAllowed(true).execute(arguments));
  }

  @Override
  public Integer call() throws Exception {
    InterleavedRounds rounds =
        new InterleavedRounds(
            count, Duration.ofSeconds(seconds), Duration.ofSeconds(warmUpSeconds));
    ZipfWorkload workload = new ZipfWorkload(KEYS);
    MarkdownTable.header();
    try (SingleNodeFleet node = new SingleNodeFleet();
        ServerProcess memcached = MemcachedProcess.start(SingleNodeFleet.CACHE_BYTES)) {
      MemcachedTextClient.load(node.server, 0, KEYS);
      MemcachedTextClient.load(memcached, 0, KEYS);
      MemcachedProtocolBenchmarks text =
          new MemcachedProtocolBenchmarks(node, memcached, workload, rounds);
      ClientBenchmarks clients = new ClientBenchmarks(node, memcached, workload, rounds);
      for (Benchmark benchmark : EnumSet.copyOf(chosen)) {
        switch (benchmark) {
          case GETS -> text.gets();
          case MULTIGETS -> text.multiGets();
          case TRACKING -> text.tracking();
          case GRPC -> clients.grpc();
          case SHARED -> clients.sharedMemory();
          case OVERLOAD -> {
            new OverloadBenchmarks(node, workload).flood();
            new OverloadBenchmarks(node, workload).idleConnections();
          }
          case CLIENTS -> StockClientChecks.check(node);
          case DENSITY -> MemoryBenchmarks.density(node, memcached, KEYS);
          case GROWTH -> MemoryBenchmarks.growth(rounds);
        }
      }
    }
    return 0;
  }
}
