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
 * The samples of the window, spread over the replicas with one backup each. Whichever replica takes
 * a report stores its samples before it answers, so the death of any one loses none.
 *
 * <p>A replica's parts of a stretch form a series. When they have grown it replaces them by their
 * bounded sum, under a key that says which it covers, so no part is ever counted twice.
 */
public final class SharedIntervalSamples implements IntervalSamples {
  /** A series is summed when its parts outweigh both this and its last sum. */
  private static final int LEAST_BYTES_TO_SUM = 2 << 20;

  private static final int MOST_PARTS = 256;
  private static final int OPEN_SERIES = 4;

  /**
   * @param isSum whether it stands for all parts of its series up to its number
   */
  private record Key(long stretch, long series, long number, boolean isSum) {
    static Key parse(String text) {
      List<Long> fields = Arrays.stream(text.split("/", -1)).map(Long::valueOf).toList();
      return new Key(fields.get(0), fields.get(1), fields.get(2), fields.get(3) == 1);
    }

    String text() {
      return stretch + "/" + series + "/" + number + "/" + (isSum ? 1 : 0);
    }
  }

  private final class Series {
    private final long id = ThreadLocalRandom.current().nextLong();
    private final List<Key> stored = new ArrayList<>();
    private long count;
    private long partBytes;
    private long sumBytes;

    synchronized void append(long stretch, byte[] part) {
      store(new Key(stretch, id, ++count, false), part);
      partBytes += part.length;
      if (partBytes > Math.max(LEAST_BYTES_TO_SUM, sumBytes) || stored.size() > MOST_PARTS) {
        List<Key> covered = List.copyOf(stored);
        byte[] sum = SampleCodec.encode(sum(covered));
        store(new Key(stretch, id, count, true), sum);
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
  private final SequencedMap<Long, Series> open = new LinkedHashMap<>();

  SharedIntervalSamples(IMap<String, byte[]> parts) {
    this.parts = parts;
  }

  /** Keeps hashes and counts, and not the names of request types. */
  public void add(long stretch, NodeReport report) {
    if (stretch != NONE
        && (report.hasWrites()
            || report.getRequestsList().stream().anyMatch(each -> each.getKeysCount() > 0))) {
      SampleAccumulator tally = new SampleAccumulator(SampleLimits.WIDEST);
      tally.add(report);
      seriesOf(stretch).append(stretch, SampleCodec.encode(tally.sample()));
    }
  }

  @Override
  public WorkloadSample sampleOf(long stretch) {
    return sampleOf(Set.of(stretch));
  }

  public WorkloadSample sampleOf(Set<Long> stretches) {
    List<Key> keys = keys().filter(key -> stretches.contains(key.stretch())).toList();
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

  public Set<Long> stretches() {
    return keys().map(Key::stretch).collect(Collectors.toSet());
  }

  public void discard(Set<Long> stretches) {
    keys().filter(key -> stretches.contains(key.stretch())).map(Key::text).forEach(parts::delete);
  }

  private WorkloadSample sum(List<Key> keys) {
    SampleAccumulator tally = new SampleAccumulator(SampleLimits.WIDEST);
    for (byte[] part :
        parts.getAll(keys.stream().map(Key::text).collect(Collectors.toSet())).values()) {
      tally.add(SampleCodec.decode(part));
    }
    return tally.sample();
  }

  private Stream<Key> keys() {
    return parts.keySet().stream().map(Key::parse);
  }

  private synchronized Series seriesOf(long stretch) {
    Series series = open.computeIfAbsent(stretch, _ -> new Series());
    if (open.size() > OPEN_SERIES) {
      open.pollFirstEntry();
    }
    return series;
  }
}
