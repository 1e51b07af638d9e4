package dev.shoal.analyzer.learning;

import java.util.Arrays;
import java.util.List;

/**
 * What the learner knows of the groups at one moment. The arrays are indexed by group.
 *
 * @param loads the reads of late, with older ones decayed
 * @param objects how many objects have each label
 * @param entries how many entries of the group table have each label
 * @param calls the latest sampled calls, oldest first
 * @param callsSinceSearch how many calls were sampled since the last search for a plan, which may
 *     be more than are kept
 * @param totalCalls how many calls were sampled since learning began
 * @param totalReads how many reads those stand for
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
public record GroupEvidence(
    double[] loads,
    int[] objects,
    int[] entries,
    List<LoggedCall> calls,
    long callsSinceSearch,
    long totalCalls,
    double totalReads,
    FirstCallStatistics firstCalls) {
  public long totalObjects() {
    return Arrays.stream(objects).asLongStream().sum();
  }

  public long totalEntries() {
    return Arrays.stream(entries).asLongStream().sum();
  }
}
