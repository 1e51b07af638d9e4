package dev.shoal.analyzer.sampling;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.RequestSample;
import dev.shoal.fleet.v1.Usage;
import dev.shoal.fleet.v1.WriteSample;
import dev.shoal.planner.model.Workload;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TallyTest {
  private static final Bounds SMALL = new Bounds(100, 200, 400);

  private static NodeReport.Builder read(long type, long key, int reads, int size) {
    return NodeReport.newBuilder()
        .addRequests(
            RequestSample.newBuilder()
                .setRequestType(type)
                .setCalls(1)
                .addKeys(key)
                .addReads(reads)
                .addSizes(size));
  }

  private static Sample sampleOf(NodeReport.Builder... reports) {
    Tally tally = new Tally(SMALL);
    for (NodeReport.Builder report : reports) {
      tally.add(report.build());
    }
    return tally.sample();
  }

  @Test
  void scalesSampledCallsUpAndSizesCopiesWithTheirOverhead() {
    Workload workload =
        sampleOf(
                read(1, 10, 3, 100)
                    .setSampleWeight(4)
                    .setUsage(Usage.newBuilder().setOverheadBytes(40))
                    .setWrites(WriteSample.newBuilder().addKeys(10).addWrites(2)),
                read(1, 10, 1, 0),
                read(2, 20, 1, 0))
            .workload();

    assertThat(workload.load(0)).isEqualTo(13);
    assertThat(workload.writes(0)).isEqualTo(8);
    assertThat(workload.bytes(0)).isEqualTo(140);
    assertThat(workload.bytes(1)).as("never seen, so of the mean size").isEqualTo(140);
  }

  @Test
  void endlessDistinctRequestTypesNeitherFillItNorPushOutABusyOne() {
    Tally tally = new Tally(SMALL);
    for (int i = 0; i < 20_000; i++) {
      tally.add(read(1000 + i, 1000 + i, 1, 10).build());
      if (i % 10 == 0) {
        tally.add(read(1, 1, 1, 10).build());
      }
    }

    Sample sample = tally.sample();

    assertThat(sample.workload().requests()).isLessThan(SMALL.requestTypes());
    assertThat(sample.workload().objects()).isLessThan(SMALL.objects());
    assertThat(IntStream.range(0, sample.workload().requests()))
        .filteredOn(request -> sample.requestType(request) == 1)
        .extracting(sample.workload()::load)
        .containsExactly(2000.0);
  }

  @Test
  void oneRequestTypeWithEndlessKeysIsBoundedToo() {
    Tally tally = new Tally(SMALL);
    for (int i = 0; i < 5000; i++) {
      tally.add(read(1, 1 + i, 1, 10).build());
    }

    assertThat(tally.sample().workload().objects()).isLessThan(SMALL.objects());
  }

  @Test
  void aSumIsNumberedAlikeWhateverTheWeights() {
    Sample first = sampleOf(read(1, 10, 3, 50));
    Sample second = sampleOf(read(2, 20, 5, 50));

    Sample onlySecond = Sample.sum(first, 0, second, 1);

    assertThat(onlySecond.requestType(1)).isEqualTo(2);
    assertThat(onlySecond.key(1)).isEqualTo(20);
    assertThat(onlySecond.workload().reads()).isEqualTo(5);
  }

  @Test
  void aSampleSurvivesEncoding() {
    Sample sample = sampleOf(read(1, 10, 3, 50), read(1, 20, 4, 60), read(2, 20, 5, 60));

    assertThat(SampleCodec.decode(SampleCodec.encode(sample)))
        .usingRecursiveComparison()
        .isEqualTo(sample);
  }
}
