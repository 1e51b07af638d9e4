package dev.shoal.bench.upgrade.application;

import java.util.Arrays;
import java.util.Map;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;

/**
 * What one connection's traffic has done, or the sum for several connections.
 *
 * @param values the counts, where a missing one is 0
 */
public record TrafficCounts(Map<Counter, Long> values) {
  /** What is counted. */
  public enum Counter {
    /** Reads that the cache answered. */
    HITS,
    /** Reads that called the loader. */
    LOADS,
    /** Hits on a value that the same connection had just loaded, which prove that it was filled. */
    FILLS,
    /** Commits under a write lease. */
    WRITES,
    /** Cache transactions that committed, in Snapshot mode. */
    TRANSACTIONS,
    /** Calls that threw. */
    FAILED,
    /**
     * Probes that missed and got no fill lease. A node answers so by design when it has only just
     * joined, and in Snapshot mode when a slot moves during the read. A settled fleet must not.
     */
    UNLEASED_MISSES,
    /** Reads of an outdated or damaged value, and transactions that saw half of another. */
    STALE,
    /** Bytes that the connection received from the network. */
    RECEIVED_BYTES
  }

  public static final TrafficCounts ZERO = new TrafficCounts(Map.of());

  private static TrafficCounts of(ToLongFunction<Counter> count) {
    return new TrafficCounts(
        Arrays.stream(Counter.values()).collect(Collectors.toMap(it -> it, count::applyAsLong)));
  }

  /** Reads what {@link #toLine} wrote. */
  public static TrafficCounts parse(String line) {
    return new TrafficCounts(
        Arrays.stream(line.split(" "))
            .map(entry -> entry.split("=", 2))
            .collect(
                Collectors.toMap(pair -> Counter.valueOf(pair[0]), pair -> Long.valueOf(pair[1]))));
  }

  String toLine() {
    return Arrays.stream(Counter.values())
        .map(counter -> counter + "=" + get(counter))
        .collect(Collectors.joining(" "));
  }

  public long get(Counter counter) {
    return values.getOrDefault(counter, 0L);
  }

  public TrafficCounts plus(TrafficCounts more) {
    return of(counter -> get(counter) + more.get(counter));
  }

  public TrafficCounts since(TrafficCounts earlier) {
    return of(counter -> get(counter) - earlier.get(counter));
  }

  /**
   * A lower bound on the share of hits that were read from shared memory. The client does not say
   * where a hit came from, but a hit that came over the network brought its value's bytes with it.
   */
  public double minSharedMemoryShare() {
    double maxNetworkHits = (double) get(Counter.RECEIVED_BYTES) / SourceOfTruth.VALUE_BYTES;
    return get(Counter.HITS) == 0 ? 0 : Math.max(0, 1 - maxNetworkHits / get(Counter.HITS));
  }
}
