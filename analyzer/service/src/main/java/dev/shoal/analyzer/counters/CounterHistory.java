package dev.shoal.analyzer.counters;

import dev.shoal.fleet.v1.Counters;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.planner.model.CostWeights;
import dev.shoal.planner.model.PlanScore;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/** Keeps the last minute of each member's counters. Times are in milliseconds. */
public final class CounterHistory {
  private static final long HISTORY_MILLIS = 64_000;
  private static final int MAX_REPORTS = 512;

  private record History(long incarnation, NavigableMap<Long, Counters> counters) {}

  private final Map<String, History> byMember = new LinkedHashMap<>();

  public void record(NodeReport report, long now) {
    History history = byMember.get(report.getName());
    if (history == null || history.incarnation() != report.getIncarnation()) {
      history = new History(report.getIncarnation(), new TreeMap<>());
      byMember.put(report.getName(), history);
    }
    NavigableMap<Long, Counters> counters = history.counters();
    counters.put(now, report.getCounters());
    while (counters.firstKey() < now - HISTORY_MILLIS || counters.size() > MAX_REPORTS) {
      counters.pollFirstEntry();
    }
  }

  public void retain(Collection<String> members) {
    byMember.keySet().retainAll(members);
  }

  /**
   * Returns a reading that ends now, over a span that is grown from the minimum until it has enough
   * reads. It is empty if the span would have to start before {@code notBefore} or before the
   * history does.
   */
  public Optional<CounterReading> latest(
      long minSpanMillis, long minReads, long notBefore, long now) {
    for (long span = minSpanMillis; span <= HISTORY_MILLIS; span += span / 2) {
      if (now - span < notBefore) {
        break;
      }
      Optional<CounterReading> reading =
          since(now - span).filter(found -> found.reads() >= minReads);
      if (reading.isPresent()) {
        return reading;
      }
    }
    return Optional.empty();
  }

  /**
   * Returns the reading from {@code start} up to the latest reports, or empty if nothing was read.
   */
  public Optional<CounterReading> since(long start) {
    Rates rates = new Rates(byMember.size());
    for (History history : byMember.values()) {
      var first = history.counters().ceilingEntry(start);
      var last = history.counters().lastEntry();
      if (first != null && first.getKey() < last.getKey()) {
        rates.add(first.getValue(), last.getValue(), last.getKey() - first.getKey());
      }
    }
    return rates.reading();
  }

  /**
   * Sums the members' rates. Their counts cannot be summed or compared, because members report at
   * different moments and so over different spans.
   */
  private static final class Rates {
    private final double[] readsByMember;
    private int members;
    private long count;
    private double reads;
    private double remote;
    private double missed;
    private double writes;
    private double extraCopies;

    Rates(int maxMembers) {
      readsByMember = new double[maxMembers];
    }

    void add(Counters from, Counters to, long span) {
      double millis = (double) span;
      long memberReads = readsOf(to) - readsOf(from);
      count += memberReads;
      readsByMember[members++] = (double) memberReads / millis;
      reads += (double) memberReads / millis;
      remote += (double) (to.getRemoteReads() - from.getRemoteReads()) / millis;
      missed += (double) (to.getMissedReads() - from.getMissedReads()) / millis;
      writes += (double) (to.getWrites() - from.getWrites()) / millis;
      extraCopies += (double) (to.getExtraCopiesWritten() - from.getExtraCopiesWritten()) / millis;
    }

    Optional<CounterReading> reading() {
      if (count <= 0) {
        return Optional.empty();
      }
      double[] reporting = Arrays.copyOf(readsByMember, members);
      PlanScore score =
          PlanScore.ofCounts(remote, missed, extraCopies, reporting, CostWeights.DEFAULT);
      return Optional.of(new CounterReading(score, count, writes / (reads + writes)));
    }

    private static long readsOf(Counters counters) {
      return counters.getLocalReads() + counters.getRemoteReads() + counters.getMissedReads();
    }
  }
}
