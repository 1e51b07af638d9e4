package dev.shoal.bench.speed;

import dev.shoal.bench.speed.InterleavedRounds.Contender;
import dev.shoal.bench.speed.InterleavedRounds.Score;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;

/**
 * Compares a node of one loop with nodes of two, with and without the shifting of work between
 * loops, after chapter 5 of Cordeiro's thesis.
 */
record CoreBenchmarks(
    InterleavedRounds rounds, Duration warmUpAllowance, int keyCount, int keysPerGet) {
  /** How the busy connections lie on the loops when they open. */
  static final List<String> ROWS = List.of("even", "skewed");

  private static final String OPERATIONS = "shoal_node_loop_operations_total";

  private record Node(String name, int loops, MeasuredFleet fleet) implements AutoCloseable {
    /** No node is pinned, because the load needs the same CPUs. */
    static Node start(String name, int loops, String... flags) throws IOException {
      String[] all =
          Stream.concat(Stream.of("--cores=" + loops, "--pinning=Disabled"), Stream.of(flags))
              .toArray(String[]::new);
      return new Node(name, loops, new MeasuredFleet(1, /* tls= */ false, all));
    }

    ServerProcess server() {
      return fleet.nodes().getFirst();
    }

    @Override
    public void close() {
      fleet.close();
    }
  }

  void run(List<String> rows) throws IOException {
    MarkdownTable.header(
        "connections",
        "node",
        "keys a second",
        "against one loop",
        "keys per CPU-second",
        "p99, µs",
        "at calls a second",
        "each loop's share",
        "shifts");
    ZipfWorkload workload = new ZipfWorkload(keyCount);
    try (Node one = Node.start("one loop", 1);
        Node fixed = Node.start("two loops, shifting off", 2, "--core-rebalancing=false");
        Node shifting = Node.start("two loops, shifting on", 2)) {
      List<Node> nodes = List.of(one, fixed, shifting);
      for (Node node : nodes) {
        MemcachedTextClient.load(node.server(), 0, keyCount);
        try (MemcachedTextLoad load = new MemcachedTextLoad(node.server(), workload, keysPerGet)) {
          new CompilerWarmUp(rounds.length(), warmUpAllowance)
              .warm(load, List.of(node.server().handle()));
        }
      }
      for (String row : rows) {
        compare(row, nodes, workload);
      }
    }
  }

  private void compare(String row, List<Node> nodes, ZipfWorkload workload) throws IOException {
    MemcachedTextLoad[] loads = new MemcachedTextLoad[nodes.size()];
    Contender[] contenders = new Contender[nodes.size()];
    List<MetricsScrape> atOpening = scrape(nodes);
    for (int i = 0; i < loads.length; i++) {
      ServerProcess server = nodes.get(i).server();
      loads[i] =
          row.equals("skewed")
              ? MemcachedTextLoad.skewed(server, workload, keysPerGet)
              : new MemcachedTextLoad(server, workload, keysPerGet);
      contenders[i] = new Contender(loads[i], server::cpuSeconds);
      // This gives a node the time to shift work before the turns that are measured.
      loads[i].run(rounds.warmUp().multipliedBy(2));
    }
    List<MetricsScrape> before = scrape(nodes);
    List<Score> scores = rounds.measure(contenders);
    List<MetricsScrape> after = scrape(nodes);
    double keysPerCall = 1 + (keysPerGet - 1) * (1 - workload.mix().setPercent() / 100.0);
    double rate =
        scores.stream().mapToDouble(Score::perSecond).min().orElseThrow() / keysPerCall / 2;
    List<List<Histogram>> latencies = rounds.latenciesAt(rate, loads);
    for (int i = 0; i < loads.length; i++) {
      loads[i].close();
      MetricsScrape work = after.get(i).since(before.get(i));
      MarkdownTable.cells(
          "%s | %s | %,.0f | %.2f | %,.0f | %,.0f | %,.0f | %s | %.0f",
          row,
          nodes.get(i).name(),
          scores.get(i).perSecond(),
          scores.get(i).perSecond() / scores.getFirst().perSecond(),
          scores.get(i).perCpuSecond(),
          InterleavedRounds.medianMicros(latencies.get(i), 99),
          rate,
          IntStream.range(0, nodes.get(i).loops())
              .mapToObj(loop ->
                  Math.round(work.percent(OPERATIONS, "loop", Integer.toString(loop))) + "%")
              .collect(Collectors.joining(", ")),
          after.get(i).since(atOpening.get(i)).total("shoal_node_shifts_total"));
    }
  }

  private static List<MetricsScrape> scrape(List<Node> nodes) throws IOException {
    List<MetricsScrape> metrics = new ArrayList<>();
    for (Node node : nodes) {
      metrics.add(node.fleet().firstNodeMetrics());
    }
    return metrics;
  }
}
