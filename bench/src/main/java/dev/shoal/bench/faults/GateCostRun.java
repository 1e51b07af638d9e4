package dev.shoal.bench.faults;

import dev.shoal.bench.testbed.NamespacedHost;
import dev.shoal.client.Shoal;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.LongStream;

/** Times hits, misses and write sessions with and without the gate, in turns, while all is well. */
record GateCostRun(NamespacedHost host) {
  private static final int WARM_UP_ROUNDS = 6000;
  private static final int ROUNDS = 4000;
  private static final List<String> STEPS =
      List.of("a write session of five keys", "a miss of five", "a hit of five");

  void run() throws SQLException {
    System.out.println(
        "gate: its cost while all is well, as median microseconds without and with it");
    CounterTable.create();
    try (CounterTable table = new CounterTable("");
        Shoal plain = Shoal.builder().address(host.clientAddress()).connect();
        Shoal gated =
            Shoal.builder()
                .address(host.clientAddress())
                .safeguard(CounterTable.gate())
                .connect()) {
      long[][] plainNanos = new long[STEPS.size()][ROUNDS];
      long[][] gatedNanos = new long[STEPS.size()][ROUNDS];
      for (int round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
        time(plain, table, plainNanos, round % ROUNDS);
        time(gated, table, gatedNanos, round % ROUNDS);
      }
      for (int step = 0; step < STEPS.size(); step++) {
        double without = medianMicros(plainNanos[step]);
        double with = medianMicros(gatedNanos[step]);
        System.out.printf(
            "        %s: %.0f and %.0f, %.2f times%n",
            STEPS.get(step), without, with, with / without);
      }
    }
  }

  private static void time(Shoal shoal, CounterTable table, long[][] nanos, int round)
      throws SQLException {
    List<Long> ids = CounterTable.randomIds(5);
    for (int step = 0; step < STEPS.size(); step++) {
      long start = System.nanoTime();
      if (step == 0) {
        table.beginIncrement(ids);
        table.commit(shoal, ids);
      } else {
        CounterTable.cacheIn(shoal).getAll(ids, table::load);
      }
      nanos[step][round] = System.nanoTime() - start;
    }
  }

  private static double medianMicros(long[] nanos) {
    return LongStream.of(nanos).sorted().skip(nanos.length / 2).findFirst().orElseThrow() / 1e3;
  }
}
