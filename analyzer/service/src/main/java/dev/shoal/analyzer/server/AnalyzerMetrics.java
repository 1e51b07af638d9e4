package dev.shoal.analyzer.server;

import dev.shoal.analyzer.grid.HazelcastGrid;
import dev.shoal.runtime.metrics.PrometheusMetrics;

/** The Prometheus metrics of one analyzer replica. */
final class AnalyzerMetrics {
  private AnalyzerMetrics() {}

  static PrometheusMetrics of(HazelcastGrid grid, AnalyzerService service) {
    PrometheusMetrics metrics = new PrometheusMetrics();
    metrics.gauge(
        "shoal_analyzer_leading",
        "1 on the replica that makes the plans.",
        series -> series.add(grid.otherLeader().isEmpty() ? 1 : 0));
    metrics.counter(
        "shoal_analyzer_reports_total",
        "Reports taken from nodes.",
        series -> series.add((double) service.reports()));
    metrics.gauge(
        "shoal_analyzer_drifted",
        "1 while the plan does not fit the traffic.",
        series ->
            series.add(grid.otherLeader().isEmpty() && service.lastStatus().hasDrift() ? 1 : 0));
    return metrics;
  }
}
