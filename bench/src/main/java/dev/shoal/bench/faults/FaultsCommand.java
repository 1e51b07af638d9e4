package dev.shoal.bench.faults;

import static dev.shoal.fleet.v1.Consistency.CONSISTENCY_EVENTUAL;
import static dev.shoal.fleet.v1.Consistency.CONSISTENCY_SNAPSHOT;
import static dev.shoal.fleet.v1.Consistency.CONSISTENCY_STRONG;

import dev.shoal.bench.social.OutcomeCounters;
import dev.shoal.bench.social.SocialNetwork;
import dev.shoal.bench.social.ThunderingHerd;
import dev.shoal.bench.testbed.FaultTestbed;
import dev.shoal.bench.testbed.NamespacedHost;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.runtime.logging.LoggingSetup;
import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.IntStream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * Runs the fault tests. The script {@code bench/faults} starts it, and provides its namespaces and
 * PostgreSQL.
 */
@Command(
    name = "bench/faults",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    description = {
      "Runs real nodes under faults, and exits with 1 if a promise is broken.",
      "  crash     kill -9 one node: what fails, and for how long",
      "  failover  write sessions while one node in three is dead, cut off, frozen or paused",
      "  gate      the database's gate, while the fleet is away in four ways; and its cost",
      "  fence     a commit that a stalled synchronous standby holds for a minute",
      "  leave     drain one node under traffic",
      "  herd      1,000 callers miss one key at once",
      "  headless  stop control and the analyzer under traffic",
      "  social    every kind of fault, in both modes, at 10, 100 and 1000 reads to a write",
      "  bank      transfers and audits in Snapshot mode, under every kind of fault",
      "  soak      the same with no faults and a reader left open, watching memory"
    })
public final class FaultsCommand implements Callable<Integer> {
  private enum Test {
    CRASH,
    FAILOVER,
    GATE,
    FENCE,
    LEAVE,
    HERD,
    HEADLESS,
    SOCIAL,
    BANK,
    SOAK
  }

  private static final List<Integer> READS_PER_WRITE = List.of(10, 100, 1000);
  private static final Duration EVENTUAL_BOUND = Duration.ofSeconds(3);
  private static final Duration WARM_UP = Duration.ofSeconds(60);
  private static final Duration AROUND_A_LEAVE = Duration.ofSeconds(10);
  private static final int HERD_CALLERS = 1000;

  /**
   * The client's logger, which is quietened because it warns of every outage and these tests cause
   * many.
   */
  private static final Logger CLIENT_LOG = Logger.getLogger("dev.shoal.client");

  @Parameters(arity = "1..*", paramLabel = "TEST")
  private List<Test> tests;

  @Option(names = "--social-seconds", description = "For each of the six runs of social.")
  private int socialSeconds = 300;

  @Option(names = "--headless-seconds", description = "How long control stays away.")
  private int headlessSeconds = 600;

  @Option(names = "--bank-seconds", description = "How long the bank is under faults.")
  private int bankSeconds = 600;

  @Option(names = "--soak-seconds", description = "How long the reader is left open.")
  private int soakSeconds = 3600;

  @Option(names = "--seed", description = "Chooses the faults and the actions.")
  private long seed = 1;

  private final CheckReport report = new CheckReport();

  public static void main(String[] arguments) {
    LoggingSetup.configure();
    CLIENT_LOG.setLevel(Level.SEVERE);
    CommandLine command = new CommandLine(new FaultsCommand());
    System.exit(command.setCaseInsensitiveEnumValuesAllowed(true).execute(arguments));
  }

  @Override
  public Integer call() throws InterruptedException, SQLException, IOException {
    List<NamespacedHost> hosts = FaultTestbed.createHosts();
    for (Test test : tests) {
      switch (test) {
        case CRASH -> crash(hosts);
        case FAILOVER -> new FailoverFaultRun(hosts, report).run();
        case GATE -> new GateFaultRun(hosts, report).run();
        case FENCE -> new FenceFaultRun(hosts, report).run();
        case LEAVE -> leave(hosts);
        case HERD -> herd(hosts);
        case HEADLESS -> headless(hosts);
        case SOCIAL -> social(hosts);
        case BANK -> bank(hosts);
        case SOAK -> soak(hosts);
      }
    }
    return report.passed() ? 0 : 1;
  }

  private void crash(List<NamespacedHost> hosts) {
    System.out.println("crash: kill -9 of one node in three");
    try (FaultTestbed fleet = new FaultTestbed(hosts, 3, CONSISTENCY_STRONG)) {
      new CrashFaultRun(fleet).run(report);
    }
  }

  private void leave(List<NamespacedHost> hosts) throws InterruptedException, SQLException {
    System.out.println("leave: one node in four is drained and stopped, at 100 reads to a write");
    try (FaultTestbed fleet = new FaultTestbed(hosts, 4, CONSISTENCY_STRONG);
        SocialNetwork traffic = new SocialNetwork(hosts, 100, Duration.ZERO, seed)) {
      Thread.sleep(WARM_UP);
      OutcomeCounters.Counts warm = traffic.counts();
      Thread.sleep(AROUND_A_LEAVE);
      OutcomeCounters.Counts calm = traffic.counts();
      fleet.retire(hosts.getLast());
      Thread.sleep(AROUND_A_LEAVE);
      double before = calm.since(warm).hitShare();
      System.out.printf("        %.1f%% of reads hit before it. From then on:%n", 100 * before);
      report.checkTraffic(traffic.stop().since(calm), before - 0.02, 1);
    }
  }

  private void herd(List<NamespacedHost> hosts) throws SQLException {
    System.out.println("herd: 1,000 callers on three nodes miss one key at once, ten times over");
    try (FaultTestbed fleet = new FaultTestbed(hosts, 3, CONSISTENCY_STRONG);
        ThunderingHerd herd = new ThunderingHerd(fleet.wanted())) {
      // Warm the JVMs up first. A cold one can take over a second to answer, and callers would then
      // give up on the cache and read the database.
      IntStream.range(100, 400).forEach(member -> herd.stampede(member, HERD_CALLERS / 10));
      List<Integer> loads =
          IntStream.range(0, 10).mapToObj(member -> herd.stampede(member, HERD_CALLERS)).toList();
      report.check(loads.stream().allMatch(count -> count == 1), "database reads: %s", loads);
    }
  }

  private void headless(List<NamespacedHost> hosts) throws InterruptedException, SQLException {
    System.out.printf(
        "headless: no control or analyzer for %d s, at 100 reads to a write%n", headlessSeconds);
    try (FaultTestbed fleet = new FaultTestbed(hosts, 3, CONSISTENCY_STRONG);
        SocialNetwork traffic = new SocialNetwork(hosts, 100, Duration.ZERO, seed)) {
      Thread.sleep(WARM_UP);
      fleet.stopControlAndAnalyzer();
      OutcomeCounters.Counts before = traffic.counts();
      Thread.sleep(Duration.ofSeconds(headlessSeconds));
      report.checkTraffic(traffic.stop().since(before), 0.9, 1);
    }
  }

  private void bank(List<NamespacedHost> hosts) throws InterruptedException {
    System.out.printf("bank: transfers and audits in Snapshot mode, %d s%n", bankSeconds);
    try (FaultTestbed fleet = new FaultTestbed(hosts, 3, CONSISTENCY_SNAPSHOT)) {
      new BankFaultRun(fleet, report).underFaults(seed, Duration.ofSeconds(bankSeconds));
    }
  }

  private void soak(List<NamespacedHost> hosts) throws InterruptedException {
    System.out.printf("soak: transfers on two nodes with a reader left open, %d s%n", soakSeconds);
    try (FaultTestbed fleet = new FaultTestbed(hosts, 2, CONSISTENCY_SNAPSHOT)) {
      new BankFaultRun(fleet, report).withAReaderLeftOpen(Duration.ofSeconds(soakSeconds));
    }
  }

  private void social(List<NamespacedHost> hosts) throws InterruptedException, SQLException {
    for (Consistency mode : List.of(CONSISTENCY_STRONG, CONSISTENCY_EVENTUAL)) {
      for (int readsPerWrite : READS_PER_WRITE) {
        social(hosts, mode, readsPerWrite, seed + readsPerWrite + mode.getNumber());
      }
    }
  }

  private void social(List<NamespacedHost> hosts, Consistency mode, int readsPerWrite, long runSeed)
      throws InterruptedException, SQLException {
    boolean strong = mode == CONSISTENCY_STRONG;
    System.out.printf(
        "social: %s, %d reads to a write, %d s%n",
        strong ? "Strong" : "Eventual", readsPerWrite, socialSeconds);
    try (FaultTestbed fleet = new FaultTestbed(hosts, 3, mode);
        SocialNetwork traffic =
            new SocialNetwork(
                hosts, readsPerWrite, strong ? Duration.ZERO : EVENTUAL_BOUND, runSeed)) {
      var faults =
          new FaultInjector(fleet, runSeed).injectFor(Duration.ofSeconds(socialSeconds), () -> {});
      fleet.awaitSettled();
      var plans = fleet.status().plans();
      System.out.printf(
          "        %s, %d views, %d plans%n",
          faults,
          fleet.status().view().getNumber(),
          plans.isEmpty() ? 0 : plans.getLast().getProposal().getNumber());
      report.checkTraffic(traffic.stop(), 0.5, 0.6);
    }
  }
}
