package dev.shoal.control.scaling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.protocol.routing.MissRatioSampling;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class DemandMeterTest {
  private static final int ITEMS_PER_NODE = 20_000;
  private static final int READS_PER_ANSWER = 2_000;
  private static final int ROUNDS = 300;
  private static final long ROUND_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

  private final DemandMeter meter = new DemandMeter();
  private final Random random = new Random(1);
  private final LongList trace = new LongArrayList();

  @Test
  void busyLoopsAreCountedInNodes() {
    FleetDemand demand = watch(0, () -> 1);

    assertThat(demand.busyNodes()).isCloseTo(2 * 0.25, within(0.01));
    assertThat(demand.misses().orElseThrow()).isCloseTo(0.1, within(0.001));
    assertThat(meter.sampleBits()).isZero();
  }

  @Test
  void theCurveAgreesWithRealCachesOfEachSize() {
    FleetDemand demand = watch(4, () -> (long) (90_000 * Math.pow(random.nextDouble(), 3)));

    double unavoidable = missesOfLru(8 * ITEMS_PER_NODE);
    assertThat(missesOfLru(ITEMS_PER_NODE) - unavoidable).isGreaterThan(0.3);
    for (int nodes = 1; nodes <= 4; nodes++) {
      assertThat(demand.avoidableMisses().get(nodes))
          .isCloseTo(missesOfLru(nodes * ITEMS_PER_NODE) - unavoidable, within(0.05));
    }
  }

  @Test
  void keysThatAreNeverReadAgainPromiseNothing() {
    assertThat(watch(4, random::nextLong).avoidableMisses()).isNotEmpty().containsOnly(0.0);
  }

  /** Two nodes of two loops, which are busy for a quarter of the time. */
  private FleetDemand watch(int maxNodes, LongSupplier keys) {
    for (long round = 1; round <= ROUNDS; round++) {
      for (String name : List.of("a", "b")) {
        long[] hashes =
            LongStream.generate(keys)
                .limit(READS_PER_ANSWER)
                .map(HashCommon::murmurHash3)
                .toArray();
        trace.addElements(trace.size(), hashes);
        long below = MissRatioSampling.threshold(meter.sampleBits());
        NodeStatus.Builder node = NodeStatus.newBuilder().setName(name);
        node.getLoadBuilder()
            .setLoops(2)
            .setBusyNanos(round * ROUND_NANOS / 2)
            .addAllSampledKeys(
                LongStream.of(hashes)
                    .filter(hash -> MissRatioSampling.rank(hash) < below)
                    .distinct()
                    .boxed()
                    .toList());
        node.getCountersBuilder()
            .setLocalReads(round * READS_PER_ANSWER * 9 / 10)
            .setMissedReads(round * READS_PER_ANSWER / 10);
        node.getUsageBuilder()
            .setItems(10)
            .setBytes(1000)
            .setCapacityBytes(100L * ITEMS_PER_NODE)
            .setCapacityItems(Integer.MAX_VALUE);
        meter.add(node.build());
      }
      meter.tick(Set.of("a", "b"), maxNodes, round * ROUND_NANOS);
    }
    return meter.demand().orElseThrow();
  }

  private double missesOfLru(int items) {
    LongLinkedOpenHashSet cache = new LongLinkedOpenHashSet();
    int misses = 0;
    for (long hash : trace) {
      if (cache.addAndMoveToLast(hash)) {
        misses++;
        if (cache.size() > items) {
          cache.removeFirstLong();
        }
      }
    }
    return (double) misses / trace.size();
  }
}
