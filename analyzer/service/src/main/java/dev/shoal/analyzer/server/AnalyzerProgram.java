package dev.shoal.analyzer.server;

import dev.shoal.analyzer.grid.HazelcastGridSettings;
import dev.shoal.runtime.metrics.PrometheusMetrics;
import dev.shoal.runtime.tls.MutualTls;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.quarkus.runtime.Startup;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.annotation.PreDestroy;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.net.InetAddress;

/** Ties a replica to Quarkus' life cycle and HTTP port, which opens once the replica runs. */
@Startup
@Singleton
final class AnalyzerProgram {
  private final AnalyzerReplica replica;
  private final String fleetName;

  AnalyzerProgram(AnalyzerConfig config) throws IOException {
    fleetName = config.clusterName();
    HazelcastGridSettings settings =
        new HazelcastGridSettings(
            config.clusterName(),
            InetAddress.getByName(config.listen()),
            config.hazelcastPort(),
            config.hazelcastDns());
    replica =
        AnalyzerReplica.start(
            settings, config.grpcPort(), MutualTls.in(config.tlsDir().orElse(null)));
  }

  void addRoutes(@Observes Router router) {
    router.get("/healthz").handler(context -> answer(context, true));
    router.get("/readyz").handler(context -> answer(context, replica.isRunning()));
    PrometheusMetrics metrics = replica.metrics();
    router
        .get(PrometheusMetrics.PATH)
        .blockingHandler(context ->
            context
                .response()
                .putHeader("content-type", PrometheusMetrics.CONTENT_TYPE)
                .end(metrics.scrape()));
    new DashboardEndpoints(replica.service(), fleetName).addTo(router);
  }

  @PreDestroy
  void stop() {
    replica.close();
  }

  private static void answer(RoutingContext context, boolean healthy) {
    HttpResponseStatus status =
        healthy ? HttpResponseStatus.OK : HttpResponseStatus.SERVICE_UNAVAILABLE;
    context.response().setStatusCode(status.code()).end(status.reasonPhrase() + "\n");
  }
}
