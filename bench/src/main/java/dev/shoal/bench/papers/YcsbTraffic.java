package dev.shoal.bench.papers;

import dev.shoal.bench.papers.ThesisTraffic.TraceLine;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.distribution.DiscreteSampler;
import org.apache.commons.rng.sampling.distribution.RejectionInversionZipfSampler;

/** The two variants of YCSB in the thesis. In both, a scan's first key is its request type. */
final class YcsbTraffic {
  private static final int RECORDS = 2000;
  private static final double INSERT_SHARE = 0.05;
  private static final int LATEST_SCAN_RECORDS = 5;
  private static final int SCAN_RECORDS = 100;
  private static final int UPDATE_RECORDS = 10;

  /** Long scans start at multiples of this, so each record is in ten of them. */
  private static final int SCAN_STEP = 10;

  /** A prime that maps a popularity rank to a scan, so that popular scans are not neighbours. */
  private static final int SCRAMBLE = 7919;

  private YcsbTraffic() {}

  /** Section 3.3.1: short scans that favour the latest records, which inserts keep adding to. */
  static ThesisTraffic readLatest(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    DiscreteSampler ranks =
        RejectionInversionZipfSampler.of(random::nextLong, RECORDS, ThesisTraffic.SKEW);
    AtomicInteger records = new AtomicInteger(RECORDS + LATEST_SCAN_RECORDS);
    return () -> {
      if (random.nextDouble() < INSERT_SHARE) {
        return new TraceLine("/insert", List.of(), keys(records.getAndIncrement(), 1));
      }
      return scan(records.get() - ranks.sample() - LATEST_SCAN_RECORDS + 1, LATEST_SCAN_RECORDS);
    };
  }

  /**
   * Section 4.6.1: scans of 100 records, and updates of 10. An update falls within a scan that is
   * chosen as for reading, so records are written in proportion to their reads.
   */
  static ThesisTraffic scansAndUpdates(long seed, double writeShare) {
    SplittableRandom random = new SplittableRandom(seed);
    int scans = (RECORDS - SCAN_RECORDS) / SCAN_STEP + 1;
    DiscreteSampler ranks =
        RejectionInversionZipfSampler.of(random::nextLong, scans, ThesisTraffic.SKEW);
    return () -> {
      int first = ranks.sample() * SCRAMBLE % scans * SCAN_STEP;
      if (random.nextDouble() < writeShare) {
        int offset = random.nextInt(SCAN_RECORDS - UPDATE_RECORDS + 1);
        return new TraceLine("/update", List.of(), keys(first + offset, UPDATE_RECORDS));
      }
      return scan(first, SCAN_RECORDS);
    };
  }

  private static TraceLine scan(int first, int records) {
    return new TraceLine("/scan/" + first, keys(first, records), List.of());
  }

  private static List<String> keys(int first, int records) {
    return IntStream.range(first, first + records).mapToObj(key -> "record:" + key).toList();
  }
}
