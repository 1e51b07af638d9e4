package dev.shoal.cli.recording;

import dev.shoal.cli.console.JsonRecords;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.RequestSample;
import dev.shoal.fleet.v1.WriteSample;
import dev.shoal.protocol.routing.RequestTypeDisplayNames;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Writes samples as a trace. A node reports, for half a second, how often each request type was
 * called and how often it read each key. The reads are dealt out over that many requests, so the
 * counts are exact, and the order within the half second is made up.
 */
final class SampleTraceWriter {
  /**
   * The request type given to every write, because nodes do not record which request a write
   * belonged to.
   */
  private static final String WRITE = "unnamed write";

  record Line(double time, String request, List<String> reads, List<String> writes) {}

  private final Random random = new Random(1);
  private long requests;
  private double calls;

  /** Returns the trace lines for some reports, each ending in a line break. */
  String linesOf(List<NodeReport> reports, double time) {
    List<Line> lines = new ArrayList<>();
    for (NodeReport report : reports) {
      int before = lines.size();
      report.getRequestsList().forEach(sample -> lines.addAll(readsOf(sample, time)));
      WriteSample writes = report.getWrites();
      for (int key = 0; key < writes.getKeysCount(); key++) {
        Line line = new Line(time, WRITE, List.of(), List.of(nameOf(writes.getKeys(key))));
        lines.addAll(Collections.nCopies(writes.getWrites(key), line));
      }
      calls += (lines.size() - before) * Math.max(1, report.getSampleWeight());
    }
    requests += lines.size();
    Collections.shuffle(lines, random);
    return lines.stream().map(line -> JsonRecords.write(line) + "\n").collect(Collectors.joining());
  }

  long requests() {
    return requests;
  }

  /** The share of the fleet's calls that were sampled. */
  double coverage() {
    return requests / Math.max(1, calls);
  }

  private List<Line> readsOf(RequestSample sample, double time) {
    String name = RequestTypeDisplayNames.of(sample);
    List<Line> lines =
        Stream.generate(() -> new Line(time, name, new ArrayList<>(), List.of()))
            .limit(sample.getCalls())
            .toList();
    int next = 0;
    for (int key = 0; key < sample.getKeysCount(); key++) {
      String keyName = nameOf(sample.getKeys(key));
      for (int read = 0; read < sample.getReads(key); read++) {
        lines.get(next++ % lines.size()).reads().add(keyName);
      }
    }
    return lines.stream().filter(line -> !line.reads().isEmpty()).toList();
  }

  private static String nameOf(long keyHash) {
    return HexFormat.of().toHexDigits(keyHash);
  }
}
