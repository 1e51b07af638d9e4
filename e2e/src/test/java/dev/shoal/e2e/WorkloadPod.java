package dev.shoal.e2e;

import static dev.shoal.e2e.cluster.Namespace.eventually;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shoal.e2e.cluster.Namespace;
import dev.shoal.e2e.probe.MemcachedWorkload;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** A pod that prints totals of its reads, such as {@link MemcachedWorkload} beside a sidecar. */
record WorkloadPod(Namespace namespace) {
  static final String NAME = "workload";

  static WorkloadPod start(
      Namespace namespace, String fleet, long keys, int valueBytes, int batch, int readsPerSecond) {
    new JavaPod(NAME, Map.of("cache.shoal.dev/inject", fleet), List.of())
        .runProbe(namespace, MemcachedWorkload.class, keys, valueBytes, batch, readsPerSecond);
    return new WorkloadPod(namespace);
  }

  /**
   * Waits for {@code more} new reports, checks that no read has been stale and no request has
   * failed, and returns all reports so far.
   */
  List<JsonNode> assertSoundAfter(int more) {
    int wanted = reports(log()).size() + more;
    String log = eventually("more reads", this::log, text -> reports(text).size() >= wanted);
    JsonNode totals = reports(log).getLast();
    String trouble =
        log.lines().filter(line -> !line.startsWith("{")).limit(40).collect(joining("\n"));
    assertThat(totals.get("stale").asInt()).as("stale reads").isZero();
    assertThat(totals.get("failed").asInt()).as("failed requests:%n%s", trouble).isZero();
    return reports(log);
  }

  /** The hit ratio between each report and the next, in percent. */
  static DoubleSummaryStatistics hitPercent(List<JsonNode> reports) {
    return IntStream.range(1, reports.size())
        .mapToDouble(i -> 100.0 * rise(reports, i, "hits") / rise(reports, i, "reads"))
        .summaryStatistics();
  }

  /** Waits for two more sound reports, and returns the hit ratios since the last earlier one. */
  DoubleSummaryStatistics hitPercentSince(List<JsonNode> earlier) {
    List<JsonNode> all = assertSoundAfter(2);
    return hitPercent(all.subList(earlier.size() - 1, all.size()));
  }

  static void printHitPercent(String change, double before, DoubleSummaryStatistics during) {
    System.out.printf(
        "Hit ratio: %.1f%% before %s, %.1f%% during it, and %.1f%% in the worst of its %d reports%n",
        before, change, during.getAverage(), during.getMin(), during.getCount());
  }

  void stop() {
    namespace.kubectl("delete", "pod", NAME, "--now");
  }

  private String log() {
    return namespace.kubectl("logs", NAME, "--container=main");
  }

  private static long rise(List<JsonNode> reports, int index, String total) {
    return reports.get(index).get(total).asLong() - reports.get(index - 1).get(total).asLong();
  }

  private static List<JsonNode> reports(String log) {
    return log.lines()
        .filter(line -> line.startsWith("{") && line.endsWith("}"))
        .map(Namespace::json)
        .toList();
  }
}
