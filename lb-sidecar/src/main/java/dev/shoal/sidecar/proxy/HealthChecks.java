package dev.shoal.sidecar.proxy;

import dev.shoal.sidecar.upstream.Upstream;
import dev.shoal.sidecar.upstream.UpstreamSelector;
import io.vertx.core.AbstractVerticle;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import java.util.function.Function;

/**
 * Active health checks. Each second it requests the fleet's health check path from the upstreams
 * that are due, and reports the results to the {@link UpstreamSelector}.
 */
final class HealthChecks extends AbstractVerticle {
  private static final long INTERVAL_MILLIS = 1000;
  private static final long TIMEOUT_MILLIS = 2000;

  private final UpstreamSelector upstreams;
  private final Function<Vertx, DecodedUpstreamPool> connector;

  HealthChecks(UpstreamSelector upstreams, Function<Vertx, DecodedUpstreamPool> connector) {
    this.upstreams = upstreams;
    this.connector = connector;
  }

  @Override
  public void start() {
    DecodedUpstreamPool connections = connector.apply(vertx);
    vertx.setPeriodic(
        INTERVAL_MILLIS,
        timer -> {
          String path = upstreams.healthCheckPath();
          upstreams.dueForCheck().forEach(upstream -> check(connections, upstream, path));
        });
  }

  private void check(DecodedUpstreamPool connections, Upstream upstream, String path) {
    connections
        .open(upstream, HttpMethod.GET, path, false)
        .compose(request -> {
          long timer = vertx.setTimer(TIMEOUT_MILLIS, late -> request.reset());
          return request
              .exceptionHandler(seenInResponse -> {})
              .putHeader(HttpHeaders.USER_AGENT, "shoal-health-check")
              .send()
              .compose(response -> response.end().map(response.statusCode()))
              .onComplete(either -> vertx.cancelTimer(timer));
        })
        .onComplete(
            status -> upstreams.recordCheck(upstream, status.succeeded() && status.result() < 400));
  }
}
