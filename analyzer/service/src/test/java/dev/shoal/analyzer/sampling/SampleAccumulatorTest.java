package dev.shoal.analyzer.sampling;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.RequestSample;
import dev.shoal.fleet.v1.Usage;
import dev.shoal.fleet.v1.WriteSample;
import dev.shoal.planner.model.Workload;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SampleAccumulatorTest {
  private static final SampleLimits SMALL = new SampleLimits(100, 200, 400);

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

  private static WorkloadSample sampleOf(NodeReport.Builder... reports) {
    SampleAccumulator accumulator = new SampleAccumulator(SMALL);
    for (NodeReport.Builder report : reports) {
      accumulator.add(report.build());
    }
    return accumulator.sample();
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
    SampleAccumulator accumulator = new SampleAccumulator(SMALL);
    for (int i = 0; i < 20_000; i++) {
      accumulator.add(read(1000 + i, 1000 + i, 1, 10).build());
      if (i % 10 == 0) {
        accumulator.add(read(1, 1, 1, 10).build());
      }
    }

    WorkloadSample sample = accumulator.sample();

    assertThat(sample.workload().requests()).isLessThan(SMALL.requestTypes());
    assertThat(sample.workload().objects()).isLessThan(SMALL.objects());
    assertThat(IntStream.range(0, sample.workload().requests()))
        .filteredOn(request -> sample.requestType(request) == 1)
        .extracting(sample.workload()::load)
        .containsExactly(2000.0);
  }

  @Test
  void oneRequestTypeWithEndlessKeysIsBoundedToo() {
    SampleAccumulator accumulator = new SampleAccumulator(SMALL);
    for (int i = 0; i < 5000; i++) {
      accumulator.add(read(1, 1 + i, 1, 10).build());
    }

    assertThat(accumulator.sample().workload().objects()).isLessThan(SMALL.objects());
  }

  @Test
  void aSampleTakesTheNumbersOfAnotherAndLosesWhatThatLacks() {
    WorkloadSample known = sampleOf(read(1, 10, 3, 50), read(2, 20, 1, 50));
    WorkloadSample later = sampleOf(read(3, 20, 7, 50), read(2, 30, 9, 50), read(2, 20, 5, 50));

    Workload workload = later.numberedAs(known);

    assertThat(workload.requests()).isEqualTo(2);
    assertThat(workload.objects()).isEqualTo(2);
    assertThat(workload.load(1)).isEqualTo(5);
    assertThat(workload.object(workload.firstEntry(1))).isEqualTo(1);
    assertThat(workload.reads()).isEqualTo(5);
  }

  @Test
  void whenNoMoreObjectsFitOtherRequestTypesKeepTheirReadsOfThoseThatDid() {
    WorkloadSample sample = sampleOf(read(1, 10, 9, 50), read(2, 20, 4, 50), read(2, 10, 3, 50));

    Workload kept = sample.busiest(new SampleLimits(100, 1, 100)).workload();

    assertThat(kept.objects()).isEqualTo(1);
    assertThat(kept.requests()).isEqualTo(2);
    assertThat(kept.reads()).isEqualTo(9 + 3);
  }

  @Test
  void aSampleSurvivesEncoding() {
    WorkloadSample sample = sampleOf(read(1, 10, 3, 50), read(1, 20, 4, 60), read(2, 20, 5, 60));

    assertThat(SampleCodec.decode(SampleCodec.encode(sample)))
        .usingRecursiveComparison()
        .isEqualTo(sample);
  }
}
