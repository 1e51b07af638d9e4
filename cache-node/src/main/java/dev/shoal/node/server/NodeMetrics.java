package dev.shoal.node.server;

import dev.shoal.fleet.v1.Counters;
import dev.shoal.fleet.v1.Usage;
import dev.shoal.runtime.metrics.PrometheusMetrics;
import java.util.function.Supplier;

/** Defines the Prometheus metrics of a node. */
final class NodeMetrics {
  private NodeMetrics() {}

  static PrometheusMetrics of(NodeComponents components) {
    PrometheusMetrics metrics = new PrometheusMetrics();
    addWork(metrics, components.tracker()::counters);
    addStore(metrics, () -> components.node().store().usage());
    metrics.counter(
        "shoal_node_loop_cpu_seconds_total",
        "CPU time of the loops that serve requests.",
        series -> series.add(components.busyNanos() / 1e9));
    metrics.counter(
        "shoal_node_loop_operations_total",
        "Keys that each loop has read, and turns that it has run for partitions.",
        series ->
            components
                .rebalancer()
                .cores()
                .forEach(core ->
                    series.add((double) core.operations(), Integer.toString(core.number()))),
        "loop");
    metrics.counter(
        "shoal_node_shifts_total",
        "Partitions and connections moved between loops.",
        series -> series.add((double) components.rebalancer().shifts()));
    metrics.gauge(
        "shoal_node_memcached_connections",
        "Open memcached connections.",
        series -> series.add(components.memcachedConnections().open().size()));
    metrics.gauge(
        "shoal_node_redis_connections",
        "Open Redis connections.",
        series -> series.add(components.redisConnections().open().size()));
    metrics.gauge(
        "shoal_node_loops",
        "Loops that serve requests.",
        series -> series.add(components.rebalancer().cores().size()));
    metrics.gauge(
        "shoal_node_pinned",
        "1 if the loops are pinned to exclusive cores.",
        series -> series.add(components.pinning().getPinned() ? 1 : 0));
    metrics.gauge(
        "shoal_node_ready",
        "1 while the node is an active member.",
        series -> series.add(components.lifecycle().isReady() ? 1 : 0));
    metrics.gauge(
        "shoal_node_view",
        "The number of the view in force.",
        series -> series.add(components.node().view().number()));
    metrics.gauge(
        "shoal_node_plan",
        "The number of the plan in force, or 0.",
        series -> series.add(components.plans().activeNumber()));
    return metrics;
  }

  private static void addWork(PrometheusMetrics metrics, Supplier<Counters> counters) {
    metrics.counter(
        "shoal_node_reads_total",
        "Keys read, by where they were found.",
        series -> {
          Counters now = counters.get();
          series.add((double) now.getLocalReads(), "local");
          series.add((double) now.getRemoteReads(), "remote");
          series.add((double) now.getMissedReads(), "miss");
        },
        "outcome");
    metrics.counter(
        "shoal_node_writes_total",
        "Keys written or deleted.",
        series -> series.add((double) counters.get().getWrites()));
    metrics.counter(
        "shoal_node_extra_copies_written_total",
        "Copies beyond the first that writes had to reach.",
        series -> series.add((double) counters.get().getExtraCopiesWritten()));
  }

  private static void addStore(PrometheusMetrics metrics, Supplier<Usage> usage) {
    metrics.gauge(
        "shoal_node_items", "Copies held.", series -> series.add((double) usage.get().getItems()));
    metrics.gauge(
        "shoal_node_capacity_items",
        "The most copies that can be held.",
        series -> series.add((double) usage.get().getCapacityItems()));
    metrics.gauge(
        "shoal_node_used_bytes",
        "Memory that the copies take.",
        series -> series.add((double) usage.get().getBytes()));
    metrics.gauge(
        "shoal_node_capacity_bytes",
        "Memory for copies.",
        series -> series.add((double) usage.get().getCapacityBytes()));
  }
}
