package dev.shoal.analyzer.grid;

import com.hazelcast.map.IMap;
import dev.shoal.analyzer.sampling.IntervalSamples;
import dev.shoal.analyzer.sampling.SampleAccumulator;
import dev.shoal.analyzer.sampling.SampleCodec;
import dev.shoal.analyzer.sampling.SampleLimits;
import dev.shoal.analyzer.sampling.WorkloadSample;
import dev.shoal.fleet.v1.NodeReport;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The samples of each sampling interval, spread over the replicas with one backup each. The replica
 * that receives a report stores its samples before it answers, so none is lost if any one replica
 * dies.
 *
 * <p>Each report is stored as a <em>part</em>, and the numbered parts that one replica stores for
 * one interval form a <em>series</em>. When a series has grown large, the replica stores the sum of
 * its parts, cut down to the {@link SampleLimits}, and then deletes them. The sum's key says which
 * parts it covers, so a reader that finds both counts no part twice.
 */
public final class GridIntervalSamples implements IntervalSamples {
  /** A series is summed when its new parts take more bytes than both this and its last sum. */
  private static final int MIN_BYTES_TO_SUM = 2 << 20;

  private static final int MAX_PARTS = 256;
  private static final int MAX_OPEN_SERIES = 4;

  /**
   * The key of a part or of a sum.
   *
   * @param isSum whether the entry stands for all the parts of its series up to its number
   */
  private record Key(long interval, long series, long number, boolean isSum) {
    static Key parse(String text) {
      List<Long> fields = Arrays.stream(text.split("/", -1)).map(Long::valueOf).toList();
      return new Key(fields.get(0), fields.get(1), fields.get(2), fields.get(3) == 1);
    }

    String text() {
      return interval + "/" + series + "/" + number + "/" + (isSum ? 1 : 0);
    }
  }

  private final class Series {
    private final long id = ThreadLocalRandom.current().nextLong();
    private final List<Key> stored = new ArrayList<>();
    private long count;
    private long partBytes;
    private long sumBytes;

    synchronized void append(long interval, byte[] part) {
      store(new Key(interval, id, ++count, false), part);
      partBytes += part.length;
      if (partBytes > Math.max(MIN_BYTES_TO_SUM, sumBytes) || stored.size() > MAX_PARTS) {
        List<Key> covered = List.copyOf(stored);
        byte[] sum = SampleCodec.encode(sum(covered));
        store(new Key(interval, id, count, true), sum);
        stored.removeAll(covered);
        covered.forEach(key -> parts.delete(key.text()));
        sumBytes = sum.length;
        partBytes = 0;
      }
    }

    private void store(Key key, byte[] bytes) {
      parts.set(key.text(), bytes);
      stored.add(key);
    }
  }

  private final IMap<String, byte[]> parts;
  private final SampleLimits limits;
  private final SequencedMap<Long, Series> open = new LinkedHashMap<>();

  GridIntervalSamples(IMap<String, byte[]> parts, SampleLimits limits) {
    this.limits = limits;
    this.parts = parts;
  }

  /** Stores a report's samples. It keeps hashes and counts, and not the names of request types. */
  public void add(long interval, NodeReport report) {
    if (interval != NONE
        && (report.hasWrites()
            || report.getRequestsList().stream().anyMatch(each -> each.getKeysCount() > 0))) {
      SampleAccumulator accumulator = new SampleAccumulator(limits);
      accumulator.add(report);
      seriesOf(interval).append(interval, SampleCodec.encode(accumulator.sample()));
    }
  }

  @Override
  public WorkloadSample sampleOf(long interval) {
    return sampleOf(Set.of(interval));
  }

  public WorkloadSample sampleOf(Set<Long> intervals) {
    List<Key> keys = keys().filter(key -> intervals.contains(key.interval())).toList();
    Map<Long, Long> summedTo =
        keys.stream()
            .filter(Key::isSum)
            .collect(Collectors.toMap(Key::series, Key::number, Math::max));
    return sum(
        keys.stream()
            .filter(key ->
                key.number() >= summedTo.getOrDefault(key.series(), 0L) + (key.isSum() ? 0 : 1))
            .toList());
  }

  public Set<Long> intervals() {
    return keys().map(Key::interval).collect(Collectors.toSet());
  }

  public void discard(Set<Long> intervals) {
    keys().filter(key -> intervals.contains(key.interval())).map(Key::text).forEach(parts::delete);
  }

  private WorkloadSample sum(List<Key> keys) {
    SampleAccumulator accumulator = new SampleAccumulator(limits);
    for (byte[] part :
        parts.getAll(keys.stream().map(Key::text).collect(Collectors.toSet())).values()) {
      accumulator.add(SampleCodec.decode(part));
    }
    return accumulator.sample();
  }

  private Stream<Key> keys() {
    return parts.keySet().stream().map(Key::parse);
  }

  private synchronized Series seriesOf(long interval) {
    Series series = open.computeIfAbsent(interval, _ -> new Series());
    if (open.size() > MAX_OPEN_SERIES) {
      open.pollFirstEntry();
    }
    return series;
  }
}
