package dev.shoal.bench.speed;

import com.google.common.base.Splitter;
import dev.shoal.bench.speed.InterleavedRounds.Contender;
import dev.shoal.bench.speed.InterleavedRounds.Score;
import dev.shoal.bench.testbed.CpuUsage;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Compares a fleet of three with memcached and twemproxy. A row is named {@code fleet/entry/load},
 * and the rows of one fleet share its processes.
 */
final class FleetBenchmarks {
  /** In the order in which they run. A cold row must be the first on its fleet. */
  static final List<String> ROWS =
      Stream.of(
              rows("plain", "sidecar", "cold single multi writes"),
              rows("plain", "node", "single multi writes"),
              rows("tls", "sidecar", "cold single multi writes p99 cluster52 cluster4 cluster14"),
              rows("tls", "node", "single multi writes p99 cluster52 cluster4 cluster14"),
              rows("remote", "node", "single multi"))
          .flatMap(List::stream)
          .toList();

  private static final int NODES = 3;

  /** One side of a row. */
  private record Side(ServerTier tier, LoadGenerator load, Supplier<MissCounts> misses) {
    Contender contender() {
      return new Contender(load, tier::cpuSeconds);
    }
  }

  /** One side of a row whose load is this process's own. */
  private record TextSide(ServerTier tier, MemcachedTextLoad load, MissLedger ledger)
      implements AutoCloseable {
    static TextSide open(ServerTier tier, ZipfWorkload workload, int keysPerGet)
        throws IOException {
      MissLedger ledger = MissLedger.of(workload);
      return new TextSide(
          tier,
          MemcachedTextLoad.countingMisses(tier.entry(), workload, keysPerGet, ledger),
          ledger);
    }

    Side side() {
      return new Side(tier, load, ledger::counts);
    }

    @Override
    public void close() throws IOException {
      load.close();
    }
  }

  /** The figures of a row, with what its measured turns missed and compiled. */
  private record Outcome(
      double ours,
      double theirs,
      MissCounts ourMisses,
      MissCounts theirMisses,
      double compilingShare) {}

  /** Runs the turns of a row, and returns Shoal's figure and then its rival's. */
  private interface Measurement {
    List<Double> run() throws IOException;
  }

  private final InterleavedRounds rounds;
  private final Duration coldTurn;
  private final Duration warmUpAllowance;
  private final List<String> sidecarJvmFlags;
  private final int keyCount;
  private boolean allCount = true;

  FleetBenchmarks(
      InterleavedRounds rounds,
      Duration coldTurn,
      Duration warmUpAllowance,
      List<String> sidecarJvmFlags,
      int keyCount) {
    this.keyCount = keyCount;
    this.rounds = rounds;
    this.coldTurn = coldTurn;
    this.warmUpAllowance = warmUpAllowance;
    this.sidecarJvmFlags = sidecarJvmFlags;
  }

  /** Prints the table, and returns whether every row counts. */
  boolean run(List<String> rows) throws IOException {
    MarkdownTable.header(
        "row", "unit", "Shoal", "against", "its figure", "ratio", "compilers", "notes");
    for (String fleet :
        rows.stream().map(row -> RowFilter.words(row).getFirst()).distinct().toList()) {
      runFleet(fleet, rows.stream().filter(row -> row.startsWith(fleet + "/")).toList());
    }
    return allCount;
  }

  private void runFleet(String name, List<String> rows) throws IOException {
    boolean remote = name.equals("remote");
    String[] flags = remote ? new String[] {"--capacity-items=" + keyCount} : new String[0];
    try (MeasuredFleet fleet = new MeasuredFleet(NODES, !name.equals("plain"), flags);
        ProxiedMemcached rival = new ProxiedMemcached()) {
      CompilerWarmUp warmUp = new CompilerWarmUp(rounds.length(), warmUpAllowance);
      ServerTier node = new ServerTier("Shoal", fleet.nodes().getFirst(), fleet.nodes());
      ServerTier sidecar =
          rows.stream().anyMatch(row -> row.contains("/sidecar/"))
              ? ServerTier.behind("Shoal", fleet.startSidecar(sidecarJvmFlags), fleet.nodes())
              : node;
      for (String row : rows) {
        boolean proxied = row.contains("/sidecar/");
        ServerTier theirs = proxied || remote ? rival.throughProxy() : rival.oneServer();
        Row measured = new Row(row, proxied ? sidecar : node, theirs, warmUp);
        try {
          if (remote) {
            measured.remoteReads(fleet);
          } else {
            measured.run();
          }
        } catch (IOException failed) {
          allCount = false;
          MarkdownTable.cells(
              "`%s` | | | %s | | does not count | | %s",
              row, theirs.name(), String.valueOf(failed.getMessage()).replaceAll("[\\s|]+", " "));
        }
      }
    }
  }

  private static List<String> rows(String fleet, String entry, String loads) {
    return Splitter.on(' ')
        .splitToStream(loads)
        .map(load -> fleet + "/" + entry + "/" + load)
        .toList();
  }

  /** Measures and prints one row. */
  private final class Row {
    private static final String THROUGHPUT = "keys per CPU-second";

    private final String name;
    private final ServerTier ourTier;
    private final ServerTier theirTier;
    private final CompilerWarmUp warmUp;

    Row(String name, ServerTier ourTier, ServerTier theirTier, CompilerWarmUp warmUp) {
      this.name = name;
      this.ourTier = ourTier;
      this.theirTier = theirTier;
      this.warmUp = warmUp;
    }

    void run() throws IOException {
      switch (RowFilter.words(name).getLast()) {
        case "cold" -> cold();
        case "single" -> memcaslap(1, 5);
        case "multi" -> memcaslap(ZipfWorkload.BATCH_KEYS, 5);
        case "writes" -> memcaslap(1, 50);
        case "p99" -> latency();
        case "cluster52" -> production(LoadMix.CLUSTER_52);
        case "cluster4" -> production(LoadMix.CLUSTER_4);
        case "cluster14" -> production(LoadMix.CLUSTER_14);
        default -> throw new IllegalArgumentException("there is no row " + name);
      }
    }

    /**
     * Reads at the first node twice as many keys as it can hold. The other nodes each set half,
     * because the first evicts its own keys for copies, and no miss is filled.
     */
    void remoteReads(MeasuredFleet fleet) throws IOException {
      int keys = 2 * keyCount;
      int keysPerGet = name.endsWith("/multi") ? ZipfWorkload.BATCH_KEYS : 1;
      MemcachedTextClient.load(fleet.nodes().get(1), 0, keyCount);
      MemcachedTextClient.load(fleet.nodes().get(2), keyCount, keys);
      MemcachedTextClient.load(theirTier.entry(), 0, keys);
      ZipfWorkload workload = new ZipfWorkload(keys, LoadMix.UNIFORM_READS);
      try (TextSide ours = TextSide.open(ourTier, workload, keysPerGet);
          TextSide theirs = TextSide.open(theirTier, workload, keysPerGet)) {
        warmUp.warm(ours.load(), ourTier.processes());
        MetricsScrape before = fleet.firstNodeMetrics();
        Outcome outcome = throughput(rounds, ours.side(), theirs.side());
        MetricsScrape reads = fleet.firstNodeMetrics().since(before);
        String shares =
            Stream.of("local", "remote", "miss")
                .map(kind ->
                    String.format(
                        Locale.ROOT,
                        "%s %.1f%%",
                        kind,
                        reads.percent("shoal_node_reads_total", "outcome", kind)))
                .collect(Collectors.joining(", "));
        print(THROUGHPUT, outcome, shares);
      }
    }

    private void cold() throws IOException {
      InterleavedRounds once = new InterleavedRounds(1, coldTurn, Duration.ZERO);
      Outcome outcome = throughput(once, memcaslap(ourTier, 1, 5), memcaslap(theirTier, 1, 5));
      print(THROUGHPUT, outcome, "the first " + coldTurn.toSeconds() + " s");
    }

    private void memcaslap(int keysPerGet, int setPercent) throws IOException {
      Side ours = memcaslap(ourTier, keysPerGet, setPercent);
      warmUp.warm(ours.load(), ourTier.processes());
      print(THROUGHPUT, throughput(rounds, ours, memcaslap(theirTier, keysPerGet, setPercent)), "");
    }

    private static Side memcaslap(ServerTier tier, int keysPerGet, int setPercent) {
      MemcaslapLoad load = new MemcaslapLoad(tier.entry(), keysPerGet, setPercent);
      return new Side(tier, load, load::misses);
    }

    private void production(LoadMix mix) throws IOException {
      ZipfWorkload workload = new ZipfWorkload(keyCount, mix);
      try (TextSide ours = TextSide.open(ourTier, workload, 1);
          TextSide theirs = TextSide.open(theirTier, workload, 1)) {
        fillAndWarm(ours, theirs);
        Outcome outcome = throughput(rounds, ours.side(), theirs.side());
        print(
            THROUGHPUT,
            outcome,
            String.format(
                Locale.ROOT,
                "%.1f%% of gets miss, against %.1f%%",
                outcome.ourMisses().missPercent(),
                outcome.theirMisses().missPercent()));
      }
    }

    /** Offers both sides half of what the slower one can serve. */
    private void latency() throws IOException {
      ZipfWorkload workload = new ZipfWorkload(keyCount);
      try (TextSide ours = TextSide.open(ourTier, workload, 1);
          TextSide theirs = TextSide.open(theirTier, workload, 1)) {
        fillAndWarm(ours, theirs);
        List<Score> full =
            new InterleavedRounds(1, rounds.length(), Duration.ZERO)
                .measure(ours.side().contender(), theirs.side().contender());
        double rate = Math.min(full.get(0).perSecond(), full.get(1).perSecond()) / 2;
        Measurement p99 =
            () ->
                rounds.latenciesAt(rate, ours.load(), theirs.load()).stream()
                    .map(latencies -> InterleavedRounds.medianMicros(latencies, 99))
                    .toList();
        print(
            "µs",
            observe(ours.side(), theirs.side(), p99),
            String.format(Locale.ROOT, "at %,.0f calls a second", rate));
      }
    }

    private void fillAndWarm(TextSide ours, TextSide theirs) throws IOException {
      ours.load().fill();
      warmUp.warm(ours.load(), ourTier.processes());
      theirs.load().fill();
    }

    private Outcome throughput(InterleavedRounds turns, Side ours, Side theirs) throws IOException {
      return observe(
          ours,
          theirs,
          () ->
              turns.measure(ours.contender(), theirs.contender()).stream()
                  .map(Score::perCpuSecond)
                  .toList());
    }

    private Outcome observe(Side ours, Side theirs, Measurement measurement) throws IOException {
      MissCounts ourEarlier = ours.misses().get();
      MissCounts theirEarlier = theirs.misses().get();
      CpuUsage before = CpuUsage.of(ourTier.processes());
      List<Double> figures = measurement.run();
      return new Outcome(
          figures.get(0),
          figures.get(1),
          ours.misses().get().minus(ourEarlier),
          theirs.misses().get().minus(theirEarlier),
          CpuUsage.of(ourTier.processes()).compilingShareSince(before));
    }

    private void print(String unit, Outcome outcome, String note) {
      Optional<String> objection =
          outcome
              .ourMisses()
              .objection(ourTier.name())
              .or(() -> outcome.theirMisses().objection(theirTier.name()));
      allCount &= objection.isEmpty();
      MarkdownTable.cells(
          "`%s` | %s | %,.0f | %s | %,.0f | %s | %.0f%% | %s",
          name,
          unit,
          outcome.ours(),
          theirTier.name(),
          outcome.theirs(),
          objection.isPresent()
              ? "does not count"
              : String.format(Locale.ROOT, "%.3f", outcome.ours() / outcome.theirs()),
          100 * outcome.compilingShare(),
          Stream.concat(objection.stream(), Stream.of(note))
              .filter(text -> !text.isEmpty())
              .collect(Collectors.joining("; ")));
    }
  }
}
