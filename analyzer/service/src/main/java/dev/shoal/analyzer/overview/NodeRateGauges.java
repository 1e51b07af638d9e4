package dev.shoal.analyzer.overview;

import dev.shoal.analyzer.counters.CounterReading;
import dev.shoal.fleet.v1.Counters;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.Overview;
import dev.shoal.fleet.v1.Usage;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;

/** The present rates of each node, from its reports of the last second or two. */
final class NodeRateGauges {
  private static final long SPAN_MILLIS = 1500;
  private static final long REPORT_TIMEOUT_MILLIS = 5000;

  private record ReceivedReport(long atMillis, NodeReport report) {}

  /** The first and the last of a node's recent reports. */
  private record Span(ReceivedReport first, ReceivedReport last) {
    float perSecond(ToLongFunction<NodeReport> total) {
      long growth = total.applyAsLong(last.report()) - total.applyAsLong(first.report());
      return 1000f * Math.max(0, growth) / (last.atMillis() - first.atMillis());
    }
  }

  private final Map<String, Deque<ReceivedReport>> byNode = new HashMap<>();

  void record(NodeReport report, long nowMillis) {
    Deque<ReceivedReport> received =
        byNode.computeIfAbsent(report.getName(), _ -> new ArrayDeque<>());
    received.removeIf(earlier -> earlier.report().getIncarnation() != report.getIncarnation());
    received.add(
        new ReceivedReport(
            nowMillis, report.toBuilder().clearRequests().clearWrites().clearDigest().build()));
    while (received.size() > 2 && received.getFirst().atMillis() < nowMillis - SPAN_MILLIS) {
      received.removeFirst();
    }
  }

  void retain(Collection<String> names) {
    byNode.keySet().retainAll(names);
  }

  /** The fleet's rates, without their time. */
  Overview.Moment.Builder total(long nowMillis) {
    List<Span> spans =
        byNode.keySet().stream().flatMap(name -> span(name, nowMillis).stream()).toList();
    return Overview.Moment.newBuilder()
        .setLocalReads(sum(spans, Counters::getLocalReads))
        .setRemoteReads(sum(spans, Counters::getRemoteReads))
        .setMissedReads(sum(spans, Counters::getMissedReads))
        .setWrites(sum(spans, Counters::getWrites));
  }

  Overview.Node of(String name, long nowMillis) {
    Overview.Node.Builder node = Overview.Node.newBuilder().setName(name);
    span(name, nowMillis).ifPresent(span -> describe(span, node));
    return node.build();
  }

  private static void describe(Span span, Overview.Node.Builder node) {
    NodeReport last = span.last().report();
    Usage usage = last.getUsage();
    node.setReporting(true)
        .setReads(span.perSecond(report -> CounterReading.readsOf(report.getCounters())))
        .setItems((double) usage.getItems())
        .setFullness(
            Math.max(
                (float) usage.getItems() / Math.max(1, usage.getCapacityItems()),
                (float) usage.getBytes() / Math.max(1, usage.getCapacityBytes())));
    IntStream.range(0, last.getLoopBusyNanosCount())
        .forEach(loop -> node.addLoops(span.perSecond(it -> it.getLoopBusyNanos(loop)) / 1e9f));
  }

  private Optional<Span> span(String name, long nowMillis) {
    return Optional.ofNullable(byNode.get(name))
        .map(received -> new Span(received.getFirst(), received.getLast()))
        .filter(span ->
            span.first().atMillis() < span.last().atMillis()
                && nowMillis - span.last().atMillis() < REPORT_TIMEOUT_MILLIS);
  }

  private static float sum(List<Span> spans, ToLongFunction<Counters> counter) {
    return (float)
        spans.stream()
            .mapToDouble(span -> span.perSecond(it -> counter.applyAsLong(it.getCounters())))
            .sum();
  }
}
