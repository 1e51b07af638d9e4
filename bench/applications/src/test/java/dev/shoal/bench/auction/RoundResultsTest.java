package dev.shoal.bench.auction;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.bench.auction.ContenderRun.Turn;
import dev.shoal.bench.auction.visitors.VisitorPool.VisitStatistics;
import dev.shoal.bench.testbed.CpuUsage;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Tests how rounds are ordered and summed up. */
class RoundResultsTest {
  private static final Contender SHOAL = Contender.parse("shoal");
  private static final Contender MEMCACHED = Contender.parse("memcached");

  private final RoundResults results = new RoundResults();

  @Test
  void everyOtherRoundRunsBackwards() {
    assertThat(RoundResults.orderIn(1, List.of(SHOAL, MEMCACHED)))
        .containsExactly(SHOAL, MEMCACHED);
    assertThat(RoundResults.orderIn(2, List.of(SHOAL, MEMCACHED)))
        .containsExactly(MEMCACHED, SHOAL);
  }

  @Test
  void aRatioComparesTurnsOfTheSameRound() {
    add(SHOAL, 100, 400, 900);
    add(MEMCACHED, 200, 100, 300);

    assertThat(results.ratio(SHOAL, MEMCACHED, MeasuredWindow::perCpuSecond))
        .isEqualTo("3.00 (0.50 to 4.00)");
    assertThat(results.mostEfficient()).isEqualTo(SHOAL);
  }

  @Test
  void theOverallFigureCountsWhatTheMedianLeavesOut() {
    add(SHOAL, 900, 900, 0);

    assertThat(results.median(SHOAL, MeasuredWindow::perCpuSecond)).isEqualTo(900);
    assertThat(results.overallPerCpuSecond(SHOAL)).isEqualTo(300);
  }

  @Test
  void cpuIsListedByRoleWithTheCompilersApart() {
    add(SHOAL, 1000);

    assertThat(results.cpuTable())
        .contains("| site | JIT | all | not counted |", "| shoal | 750 | 250 | 1,000 | 500 |");
  }

  /** Adds turns whose settling and measured parts each take one CPU-second. */
  private void add(Contender contender, long... requestsByRound) {
    for (long requests : requestsByRound) {
      results.add(contender, new Turn(window(0), window(requests), ""));
    }
  }

  private static MeasuredWindow window(long requests) {
    return new MeasuredWindow(
        Duration.ofSeconds(1),
        new VisitStatistics(requests, 0, 1, 2, 0),
        Map.of("site", new CpuUsage(1, 0.25)),
        new CpuUsage(0.5, 0),
        0);
  }
}
