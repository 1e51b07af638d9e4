package dev.shoal.analyzer.counters;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.fleet.v1.Counters;
import dev.shoal.fleet.v1.Drift;
import dev.shoal.fleet.v1.NodeReport;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class DriftDetectorTest {
  private final CounterHistory history = new CounterHistory();
  private final DriftDetector detector = new DriftDetector();
  private final Counters.Builder[] nodes = {Counters.newBuilder(), Counters.newBuilder()};
  private final Set<String> reasons = new LinkedHashSet<>();
  private long incarnation;
  private long now;

  /** Each tick has 10,000 reads. */
  private void run(int ticks, int localPercent, int firstNodePercent, int writes) {
    for (int tick = 0; tick < ticks; tick++) {
      now += 500;
      for (int node = 0; node < 2; node++) {
        long hundreds = node == 0 ? firstNodePercent : 100 - firstNodePercent;
        Counters.Builder counters = nodes[node];
        counters.setLocalReads(counters.getLocalReads() + hundreds * localPercent);
        counters.setRemoteReads(counters.getRemoteReads() + hundreds * (100 - localPercent));
        counters.setWrites(counters.getWrites() + writes / 2);
        NodeReport.Builder report = NodeReport.newBuilder().setName("node-" + node);
        history.record(report.setIncarnation(incarnation).setCounters(counters).build(), now);
      }
      detector.observe(history, 2, now);
      detector.drift(10).map(Drift::getReason).ifPresent(reasons::add);
    }
  }

  @BeforeEach
  void settle() {
    history.follow(List.of(new NodeGroup(List.of("node-0", "node-1"), true)));
    run(40, 90, 50, 0);
  }

  @Test
  void aFallWithinTheThresholdIsNoDrift() {
    run(40, 82, 50, 0);

    assertThat(reasons).isEmpty();
  }

  @Test
  void aSlowFallCountsFromTheBest() {
    for (int percent = 89; percent > 78; percent--) {
      run(10, percent, 50, 0);
    }

    assertThat(reasons).containsExactly("HitRatioFell");
  }

  @Test
  void aBriefDipIsNoDrift() {
    run(1, 60, 50, 0);
    run(20, 90, 50, 0);

    assertThat(reasons).isEmpty();
  }

  @Test
  void afterRebasingTheLowerLevelIsTheNorm() {
    run(20, 60, 50, 0);
    reasons.clear();

    detector.rebase(now);
    run(20, 60, 50, 0);

    assertThat(reasons).isEmpty();
  }

  @Test
  void skewedLoadIsDrift() {
    run(40, 90, 80, 0);

    assertThat(reasons).containsExactly("LoadSkewed");
  }

  @Test
  void moreWritesAreDrift() {
    run(20, 90, 50, 3000);

    assertThat(reasons).containsExactly("WriteMixMoved");
  }

  @Test
  void countersThatStartAgainAreNoDrift() {
    incarnation++;
    nodes[0].clear();
    nodes[1].clear();

    run(20, 90, 50, 0);

    assertThat(reasons).isEmpty();
    assertThat(history.since(0).orElseThrow().reads()).isEqualTo(19 * 10_000);
  }
}
