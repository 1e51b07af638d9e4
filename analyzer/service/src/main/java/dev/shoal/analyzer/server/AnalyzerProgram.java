package dev.shoal.analyzer.server;

import dev.shoal.analyzer.sharing.GridSettings;
import dev.shoal.protocol.metrics.Metrics;
import dev.shoal.protocol.trust.Tls;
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
  private final Replica replica;
  private final String fleetName;

  AnalyzerProgram(AnalyzerConfig config) throws IOException {
    fleetName = config.clusterName();
    GridSettings settings =
        new GridSettings(
            config.clusterName(),
            InetAddress.getByName(config.listen()),
            config.hazelcastPort(),
            config.hazelcastDns());
    replica = Replica.start(settings, config.grpcPort(), Tls.in(config.tlsDir().orElse(null)));
  }

  void addRoutes(@Observes Router router) {
    router.get("/healthz").handler(context -> answer(context, true));
    router.get("/readyz").handler(context -> answer(context, replica.isRunning()));
    Metrics metrics = replica.metrics();
    router
        .get(Metrics.PATH)
        .blockingHandler(context ->
            context
                .response()
                .putHeader("content-type", Metrics.CONTENT_TYPE)
                .end(metrics.scrape()));
    new Dashboard(replica.service(), fleetName).addTo(router);
  }

  @PreDestroy
  void stop() {
    replica.close();
  }

  private static void answer(RoutingContext context, boolean well) {
    HttpResponseStatus status =
        well ? HttpResponseStatus.OK : HttpResponseStatus.SERVICE_UNAVAILABLE;
    context.response().setStatusCode(status.code()).end(status.reasonPhrase() + "\n");
  }
}
