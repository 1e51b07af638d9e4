package dev.shoal.bench.faults;

import static dev.shoal.fleet.v1.Consistency.CONSISTENCY_STRONG;

import dev.shoal.bench.testbed.FaultTestbed;
import dev.shoal.bench.testbed.NamespacedHost;
import dev.shoal.client.Shoal;
import dev.shoal.client.WriteLeases;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;

/**
 * Stalls PostgreSQL's synchronous standby while two writers commit, one with the commit fence and
 * one without. Each gives up waiting, so its lease runs out long before its commit takes effect.
 */
record FenceFaultRun(List<NamespacedHost> hosts, CheckReport report) {
  private static final Duration STALL = Duration.ofSeconds(60);
  private static final long FENCED = 1;
  private static final long UNFENCED = 2;
  private static final long UNWRITTEN = 3;

  void run() throws SQLException, InterruptedException, IOException {
    System.out.println("fence: a stalled synchronous standby holds two commits for 60 s");
    CounterTable.create();
    Process standby =
        new ProcessBuilder(
                System.getProperty("shoal.postgres") + "/pg_receivewal",
                "--synchronous",
                "--no-loop",
                "--host=127.0.0.1",
                "--username=shoal",
                "--directory=" + Files.createTempDirectory(Path.of("/run"), "wal"))
            .inheritIO()
            .start();
    try (FaultTestbed fleet = new FaultTestbed(hosts, 3, CONSISTENCY_STRONG);
        CounterTable table = new CounterTable("");
        Shoal plain = Shoal.builder().address(fleet.wanted().getFirst().clientAddress()).connect();
        Shoal gated =
            Shoal.builder()
                .address(fleet.wanted().getLast().clientAddress())
                .safeguard(CounterTable.gate())
                .connect()) {
      // Otherwise the server would drop a standby that has been silent for a minute.
      table.execute("alter system set wal_sender_timeout = 0");
      waitForStandbys(table, "*");
      try {
        stallAndCheck(standby, table, plain, gated);
      } finally {
        waitForStandbys(table, "");
      }
    } finally {
      standby.destroyForcibly();
    }
  }

  private void stallAndCheck(Process standby, CounterTable table, Shoal plain, Shoal gated)
      throws SQLException, InterruptedException, IOException {
    Thread.sleep(Duration.ofSeconds(2));
    signal(standby, "STOP");
    boolean held = isHeld(gated, FENCED) && isHeld(plain, UNFENCED);
    long endNanos = System.nanoTime() + STALL.toNanos();
    while (System.nanoTime() < endNanos) {
      held &= read(gated, table, FENCED) == 0 && read(plain, table, UNFENCED) == 0;
      read(gated, table, UNWRITTEN);
      Thread.sleep(Duration.ofMillis(20));
    }
    report.check(held, "both commits were held throughout");
    report.check(
        CounterTable.cacheIn(gated).getIfPresent(UNWRITTEN) != null,
        "another row was cached meanwhile");
    signal(standby, "CONT");
    while (table.load(List.of(FENCED, UNFENCED)).containsValue(0L)) {
      Thread.sleep(Duration.ofMillis(1));
    }
    report.check(
        read(plain, table, UNFENCED) == 0, "without the fence, the old row is still served");
    report.check(read(gated, table, FENCED) == 1, "with it, the new row is read");
    report.check(
        Objects.equals(CounterTable.cacheIn(gated).getIfPresent(FENCED), 1L), "and is cached");
  }

  /** Commits a change of the counter, and returns whether that timed out. */
  private static boolean isHeld(Shoal shoal, long id) {
    try (CounterTable table = new CounterTable("&socketTimeout=2")) {
      table.beginIncrement(List.of(id));
      table.commit(shoal, List.of(id));
      return false;
    } catch (SQLException failure) {
      return WriteLeases.leavesCommitInDoubt(failure);
    }
  }

  private static long read(Shoal shoal, CounterTable table, long id) throws SQLException {
    return CounterTable.cacheIn(shoal).getAll(List.of(id), table::load).getOrDefault(id, -1L);
  }

  private static void waitForStandbys(CounterTable table, String names) throws SQLException {
    table.execute("alter system set synchronous_standby_names = '" + names + "'");
    table.execute("select pg_reload_conf()");
  }

  private static void signal(Process process, String signal)
      throws IOException, InterruptedException {
    new ProcessBuilder("kill", "-" + signal, Long.toString(process.pid()))
        .inheritIO()
        .start()
        .waitFor();
  }
}
