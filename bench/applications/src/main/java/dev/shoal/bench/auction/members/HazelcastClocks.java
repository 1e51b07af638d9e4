package dev.shoal.bench.auction.members;

import com.hazelcast.core.Hazelcast;
import java.time.Duration;
import java.util.LongSummaryStatistics;

/**
 * The cluster clocks of this JVM's Hazelcast members. Each member takes a long pause for a jump of
 * the system clock, and sets its cluster clock back. The clocks then differ until the master's next
 * heartbeat. Call timeouts and the locks of {@code READ_WRITE} both depend on them, so traffic in
 * that time would show faults that only the benchmark's pause had caused.
 */
final class HazelcastClocks {
  /** This is a little longer than the default interval between heartbeats, which is 5 seconds. */
  private static final Duration HEARTBEAT_WAIT = Duration.ofSeconds(6);

  private static final int MAX_HEARTBEATS = 4;
  private static final Duration MAX_DIFFERENCE = Duration.ofMillis(20);

  private HazelcastClocks() {}

  /** Waits for at least one heartbeat, as the clocks still agree until a member notices a pause. */
  static void awaitAgreement() throws InterruptedException {
    for (int heartbeats = 0; heartbeats < MAX_HEARTBEATS; heartbeats++) {
      Thread.sleep(HEARTBEAT_WAIT);
      if (largestDifference().compareTo(MAX_DIFFERENCE) <= 0) {
        return;
      }
    }
    throw new IllegalStateException(
        "The Hazelcast members' clocks still differ by " + largestDifference().toMillis() + " ms");
  }

  private static Duration largestDifference() {
    LongSummaryStatistics times =
        Hazelcast.getAllHazelcastInstances().stream()
            .mapToLong(member -> member.getCluster().getClusterTime())
            .summaryStatistics();
    return Duration.ofMillis(times.getMax() - times.getMin());
  }
}
