package dev.shoal.sidecar.admin;

import dev.shoal.runtime.metrics.PrometheusMetrics;
import dev.shoal.sidecar.fleet.FleetRoutingState;
import dev.shoal.sidecar.proxy.ConnectionLimitingTransport;
import dev.shoal.sidecar.proxy.HttpProxy;
import dev.shoal.sidecar.proxy.InFlightRequests;
import dev.shoal.sidecar.upstream.UpstreamSelector;
import java.util.function.Supplier;

/** The sidecar's Prometheus metrics. */
public final class SidecarMetrics {
  private SidecarMetrics() {}

  public static PrometheusMetrics of(
      Supplier<FleetRoutingState> fleet,
      UpstreamSelector upstreams,
      HttpProxy proxy,
      ConnectionLimitingTransport sockets) {
    InFlightRequests traffic = proxy.traffic();
    PrometheusMetrics metrics = new PrometheusMetrics();
    metrics.counter(
        "shoal_sidecar_requests_total",
        "HTTP requests taken, from clients and from other sidecars.",
        series -> series.add((double) traffic.requests()));
    metrics.counter(
        "shoal_sidecar_refusals_total",
        "HTTP requests that no application answered.",
        series -> series.add((double) traffic.refusals()));
    metrics.counter(
        "shoal_sidecar_refused_connections_total",
        "Connections closed for being over the cap.",
        series -> series.add((double) sockets.refused()));
    metrics.gauge(
        "shoal_sidecar_requests_in_flight",
        "HTTP requests under way.",
        series -> series.add(traffic.inFlight()));
    metrics.gauge(
        "shoal_sidecar_ejected_upstreams",
        "Upstreams that are left out for failing.",
        series ->
            series.add(
                (double)
                    upstreams.preference(0).stream()
                        .filter(UpstreamSelector.UpstreamStatus::ejected)
                        .count()));
    metrics.gauge(
        "shoal_sidecar_members",
        "Active members in the view.",
        series -> series.add(fleet.get().active().size()));
    metrics.gauge(
        "shoal_sidecar_view",
        "The number of the view routed by.",
        series -> series.add(fleet.get().view().getNumber()));
    metrics.gauge(
        "shoal_sidecar_plan",
        "The number of the plan routed by, or 0.",
        series -> series.add(fleet.get().plan().number()));
    return metrics;
  }
}
