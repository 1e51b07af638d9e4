package dev.shoal.node.tracking;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.common.collect.Maps;
import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.RequestSample;
import dev.shoal.fleet.v1.Tracking;
import dev.shoal.protocol.hashing.WireHashes;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AccessTrackerTest {
  private static final ByteString SECRET = ByteString.copyFromUtf8("user:secret");
  private static final ByteString OTHER = ByteString.copyFromUtf8("other");

  private final AccessTracker tracker = new AccessTracker();

  @Test
  void theCoarsePhaseOnlyCounts() {
    read("/a");
    tracker.wrote(1, 3);

    NodeReport report = tracker.report().build();

    assertThat(report.getRequestsList()).isEmpty();
    assertThat(report.getCounters().getLocalReads()).isOne();
    assertThat(report.getCounters().getMissedReads()).isOne();
    assertThat(report.getCounters().getExtraCopiesWritten()).isEqualTo(2);
  }

  @Test
  void theFinePhaseReportsEachReadOnceAndKeysOnlyAsHashes() {
    tracker.follow(Tracking.newBuilder().setFine(true).build());
    read("/a");
    read("/a");

    NodeReport report = tracker.report().build();

    RequestSample sample = report.getRequests(0);
    int hit = sample.getKeysList().indexOf(WireHashes.ofKey(SECRET));
    assertThat(sample.getName()).isEqualTo("/a");
    assertThat(sample.getCalls()).isEqualTo(2);
    assertThat(sample.getReads(hit)).isEqualTo(2);
    assertThat(sample.getSizes(hit)).isEqualTo(SECRET.size() + 5);
    assertThat(report.toString()).doesNotContain("secret");
    assertThat(tracker.report().getRequestsList()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"0, 32768", "4096, 4096", "1000000, 32768"})
  void aFloodIsSampledWithinTheBudgetAndWeightedBackUp(int asked, int budget) {
    tracker.follow(Tracking.newBuilder().setFine(true).setBudget(asked).build());
    for (int round = 0; round < 2; round++) {
      for (int i = 0; i < 100_000; i++) {
        read("/page/" + i);
      }

      NodeReport report = tracker.report().build();

      assertThat(report.getRequestsCount()).isBetween(budget / 32, budget / 8);
      assertThat(report.getRequestsCount() * report.getSampleWeight())
          .isCloseTo(100_000, withinPercentage(1));
    }
  }

  @ParameterizedTest
  @CsvSource({"500", "100000"})
  void focusedSamplesFavourCallsThatWereNotLocalAndStillAddUpToTheReadsOffered(int calls) {
    AccessTracker focused = new AccessTracker(new Random(1)::nextDouble);
    focused.follow(Tracking.newBuilder().setFine(true).setFocused(true).build());
    for (int round = 0; round < 2; round++) {
      for (int i = 0; i < calls; i++) {
        for (Outcome outcome : List.of(Outcome.OUTCOME_LOCAL, Outcome.OUTCOME_REMOTE)) {
          CallReadSet call = new CallReadSet(1).begin(outcome.name());
          call.add(1, 10, outcome);
          focused.read(call);
        }
      }

      NodeReport report = focused.report().build();

      Map<String, RequestSample> samples =
          Maps.uniqueIndex(report.getRequestsList(), RequestSample::getName);
      RequestSample local = samples.get("OUTCOME_LOCAL");
      RequestSample remote = samples.get("OUTCOME_REMOTE");
      double localReads = (local.getReads(0) + local.getSkippedReads()) * report.getSampleWeight();
      double remoteReads = remote.getRemoteReads() * report.getSampleWeight();
      assertThat(localReads + remoteReads)
          .isCloseTo(2.0 * calls, withinPercentage(calls < 1000 ? 15 : 1));
      assertThat(localReads).isCloseTo(remoteReads, withinPercentage(30));
      assertThat(local.getCalls()).isLessThan(remote.getCalls() / 4);
      assertThat(remote.getSkippedReads()).isZero();
    }
  }

  private void read(String type) {
    CallReadSet call = new CallReadSet(1).begin(type);
    call.add(WireHashes.ofKey(SECRET), SECRET.size() + 5, Outcome.OUTCOME_LOCAL);
    call.add(WireHashes.ofKey(OTHER), 0, Outcome.OUTCOME_MISS);
    tracker.read(call);
  }
}
