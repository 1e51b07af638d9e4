package dev.shoal.node.simulation;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The writes of one key and the reads that hit, with a check of linearizability. Every value is
 * written only once, so the check can use the exact zone test of Gibbons and Korach, "Testing
 * Shared Memories" (1997). Misses are left out, because any read may be one.
 */
public final class KeyHistory {
  /**
   * The end time of a write whose outcome is unknown, and which may therefore take effect at any
   * later time.
   */
  public static final long UNKNOWN = Long.MAX_VALUE;

  /** A write and the reads of its value. */
  private static final class Cluster {
    final String value;
    long writeStart = UNKNOWN;
    long firstReadEnd = UNKNOWN;
    long firstEnd = UNKNOWN;
    long lastStart = Long.MIN_VALUE;

    Cluster(String value) {
      this.value = value;
    }

    /** The value must be current throughout firstEnd..lastStart, and not just at some point. */
    boolean spans() {
      return firstEnd < lastStart;
    }

    @Override
    public String toString() {
      return "%s (first end %d, last start %d)".formatted(value, firstEnd, lastStart);
    }
  }

  private final Map<String, Cluster> clusters = new HashMap<>();

  /** To be called as the write starts. A delete is a write of a value that nobody will read. */
  public void writeStarted(String value, long start) {
    Cluster cluster = clusters.computeIfAbsent(value, Cluster::new);
    cluster.writeStart = start;
    cluster.lastStart = Math.max(cluster.lastStart, start);
  }

  public void writeEnded(String value, long end) {
    Cluster cluster = clusters.computeIfAbsent(value, Cluster::new);
    cluster.firstEnd = Math.min(cluster.firstEnd, end);
  }

  /**
   * Records a read. To allow it to be stale by some time, pass a start that is earlier by that
   * time.
   */
  public void read(String value, long start, long end) {
    Cluster cluster = clusters.computeIfAbsent(value, Cluster::new);
    cluster.firstReadEnd = Math.min(cluster.firstReadEnd, end);
    cluster.firstEnd = Math.min(cluster.firstEnd, end);
    cluster.lastStart = Math.max(cluster.lastStart, start);
  }

  public Optional<String> violation() {
    List<Cluster> all = new ArrayList<>(clusters.values());
    for (Cluster cluster : all) {
      if (cluster.firstReadEnd < cluster.writeStart) {
        return Optional.of(cluster + " was read without having been written");
      }
    }
    for (Cluster held : all.stream().filter(Cluster::spans).toList()) {
      for (Cluster other : all) {
        if (other != held && other.firstEnd < held.lastStart && held.firstEnd < other.lastStart) {
          return Optional.of(held + " was served after it was replaced by " + other);
        }
      }
    }
    return Optional.empty();
  }
}
