package dev.shoal.analyzer.counters;

import dev.shoal.fleet.v1.Counters;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.planner.model.CostWeights;
import dev.shoal.planner.model.PlanScore;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Keeps the last minute of each node's counters. Times are in milliseconds. */
public final class CounterHistory {
  private static final long HISTORY_MILLIS = 64_000;
  private static final int MAX_REPORTS = 512;

  /**
   * With more nodes than a fleet can have members, only the latest reports are all kept. Older ones
   * are thinned out, so that the memory for thousands of attached nodes stays small.
   */
  private static final long UNTHINNED_MILLIS = 5000;

  private static final long THINNED_STEP_MILLIS = 5000;

  private record History(long incarnation, NavigableMap<Long, Counters> counters) {}

  private final Map<String, History> byMember = new LinkedHashMap<>();
  private List<NodeGroup> groups = List.of();

  public void record(NodeReport report, long nowMillis) {
    History history = byMember.get(report.getName());
    if (history == null || history.incarnation() != report.getIncarnation()) {
      history = new History(report.getIncarnation(), new TreeMap<>());
      byMember.put(report.getName(), history);
    }
    NavigableMap<Long, Counters> counters = history.counters();
    counters.put(nowMillis, report.getCounters());
    while (counters.firstKey() < nowMillis - HISTORY_MILLIS || counters.size() > MAX_REPORTS) {
      counters.pollFirstEntry();
    }
    if (byMember.size() > CacheApiLimits.NODES) {
      thin(counters.headMap(nowMillis - UNTHINNED_MILLIS, true));
    }
  }

  /** Sets the nodes that readings are taken from, and forgets all others. */
  public void follow(List<NodeGroup> next) {
    groups = next;
    Set<String> names = new HashSet<>();
    next.forEach(group -> names.addAll(group.names()));
    byMember.keySet().retainAll(names);
  }

  /**
   * Returns a reading that ends now, over a span that is grown from the minimum until it has enough
   * reads. It is empty if the span would have to start before {@code notBeforeMillis} or before the
   * history does.
   */
  public Optional<CounterReading> latest(
      long minSpanMillis, long minReads, long notBeforeMillis, long nowMillis) {
    for (long spanMillis = minSpanMillis;
        spanMillis <= HISTORY_MILLIS;
        spanMillis += spanMillis / 2) {
      if (nowMillis - spanMillis < notBeforeMillis) {
        break;
      }
      Optional<CounterReading> reading =
          since(nowMillis - spanMillis).filter(found -> found.reads() >= minReads);
      if (reading.isPresent()) {
        return reading;
      }
    }
    return Optional.empty();
  }

  /**
   * Returns the reading of the nodes that judge the plan, from {@code startMillis} up to their
   * latest reports, or empty if they read nothing.
   */
  public Optional<CounterReading> since(long startMillis) {
    return read(groups.stream().filter(NodeGroup::judgesPlan).toList(), startMillis);
  }

  /** Like {@link #since}, but of every node. */
  public Optional<CounterReading> ofAllSince(long startMillis) {
    return read(groups, startMillis);
  }

  /** How many reports are kept, of all nodes together. */
  int size() {
    return byMember.values().stream().mapToInt(history -> history.counters().size()).sum();
  }

  private Optional<CounterReading> read(List<NodeGroup> wanted, long startMillis) {
    Rates rates = new Rates();
    for (NodeGroup group : wanted) {
      for (String name : group.names()) {
        History history = byMember.get(name);
        if (history == null) {
          continue;
        }
        var first = history.counters().ceilingEntry(startMillis);
        var last = history.counters().lastEntry();
        if (first != null && first.getKey() < last.getKey()) {
          rates.add(first.getValue(), last.getValue(), last.getKey() - first.getKey());
        }
      }
      rates.endGroup();
    }
    return rates.reading();
  }

  /** Keeps the first report of each step. */
  private static void thin(NavigableMap<Long, Counters> reports) {
    long lastStep = Long.MIN_VALUE;
    for (Iterator<Long> times = reports.keySet().iterator(); times.hasNext(); ) {
      long step = Math.floorDiv(times.next(), THINNED_STEP_MILLIS);
      if (step == lastStep) {
        times.remove();
      }
      lastStep = step;
    }
  }

  /**
   * Sums the members' rates. Their counts cannot be summed or compared, because members report at
   * different moments and so over different spans. The load is that of each group, weighted by the
   * group's reads, because nothing evens out the load between groups.
   */
  private static final class Rates {
    private int nodesInGroup;
    private double busiestInGroup;
    private double readsIfAllWereBusiest;
    private long count;
    private double reads;
    private double remote;
    private double missed;
    private double writes;
    private double extraCopies;

    void add(Counters from, Counters to, long spanMillis) {
      double millis = (double) spanMillis;
      long memberReads = CounterReading.readsOf(to) - CounterReading.readsOf(from);
      count += memberReads;
      nodesInGroup++;
      busiestInGroup = Math.max(busiestInGroup, (double) memberReads / millis);
      reads += (double) memberReads / millis;
      remote += (double) (to.getRemoteReads() - from.getRemoteReads()) / millis;
      missed += (double) (to.getMissedReads() - from.getMissedReads()) / millis;
      writes += (double) (to.getWrites() - from.getWrites()) / millis;
      extraCopies += (double) (to.getExtraCopiesWritten() - from.getExtraCopiesWritten()) / millis;
    }

    void endGroup() {
      readsIfAllWereBusiest += busiestInGroup * nodesInGroup;
      nodesInGroup = 0;
      busiestInGroup = 0;
    }

    Optional<CounterReading> reading() {
      if (count <= 0) {
        return Optional.empty();
      }
      PlanScore sum =
          PlanScore.ofCounts(
              remote, missed, extraCopies, new double[] {reads}, CostWeights.DEFAULT);
      PlanScore score =
          new PlanScore(
              sum.local(), sum.remote(), sum.miss(), sum.cost(), readsIfAllWereBusiest / reads);
      return Optional.of(new CounterReading(score, count, writes / (reads + writes)));
    }
  }
}
