package dev.shoal.operator.injection;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.operator.children.ChildNames;
import dev.shoal.operator.reconcile.CacheClusterCache;
import dev.shoal.operator.reconcile.OperatorSettings;
import dev.shoal.runtime.tls.MutualTls;
import dev.shoal.runtime.tls.PemCredentials;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.quarkus.runtime.Startup;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.KeyCertOptions;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.BodyHandler;
import jakarta.annotation.PreDestroy;
import jakarta.inject.Singleton;
import java.net.HttpURLConnection;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.Readiness;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Serves {@link SidecarInjector} to the API server. A replica is ready only once it does. */
@Startup
@Readiness
@Singleton
final class WebhookServer implements HealthCheck {
  private static final Logger LOG = Logger.getLogger(WebhookServer.class);

  private static final int MAX_BODY_BYTES = 4 << 20;
  private static final int IDLE_TIMEOUT_SECONDS = 120;
  private static final int RETRY_SECONDS = 2;
  private static final int CHECK_INTERVAL_SECONDS = 20;

  private final KubernetesClient client;
  private final Vertx vertx;
  private final int port;
  private final SidecarInjector injector;
  private final ScheduledExecutorService scheduler = Executors.newSingleThreadScheduledExecutor();
  private volatile @Nullable PemCredentials credentials;
  private volatile boolean ready;

  WebhookServer(
      KubernetesClient client, Vertx vertx, OperatorSettings settings, CacheClusterCache clusters) {
    port = settings.webhookPort();
    this.client = client;
    this.vertx = vertx;
    injector =
        new SidecarInjector(
            settings.shoalImage(), new FleetFinder(clusters::get, this::fetch)::lookUp);
    ready = settings.webhook().isEmpty();
    settings
        .webhook()
        .ifPresent(name ->
            scheduler.execute(() ->
                reconcileCertificate(new WebhookCertificate(client, settings.namespace(), name))));
  }

  @Override
  public HealthCheckResponse call() {
    return HealthCheckResponse.named("webhook").status(ready).build();
  }

  @PreDestroy
  void stop() {
    scheduler.shutdownNow();
  }

  private void reconcileCertificate(WebhookCertificate certificate) {
    int delaySeconds = CHECK_INTERVAL_SECONDS;
    try {
      credentials = certificate.reconcile(Instant.now());
      if (!ready) {
        listen();
        ready = true;
      }
    } catch (RuntimeException e) {
      LOG.warnf("Cannot keep the webhook's certificate, and will try again: %s", e.getMessage());
      delaySeconds = RETRY_SECONDS;
    }
    scheduler.schedule(() -> reconcileCertificate(certificate), delaySeconds, TimeUnit.SECONDS);
  }

  private void listen() {
    Router router = Router.router(vertx);
    // The attach label has a path of its own. During an upgrade a replica of the first release then
    // fails the call, where at /inject it would admit the pod unchanged.
    for (String path : List.of("/inject", "/attach")) {
      router
          .post(path)
          .handler(BodyHandler.create(false).setBodyLimit(MAX_BODY_BYTES))
          .blockingHandler(this::review, false);
    }
    HttpServerOptions options =
        new HttpServerOptions()
            .setSsl(true)
            .setIdleTimeout(IDLE_TIMEOUT_SECONDS)
            .setKeyCertOptions(
                KeyCertOptions.wrap(MutualTls.of(() -> requireNonNull(credentials)).keys()));
    vertx
        .createHttpServer(options)
        .requestHandler(router)
        .listen(port)
        .toCompletionStage()
        .toCompletableFuture()
        .join();
  }

  private void review(RoutingContext context) {
    try {
      String answer = injector.answer(requireNonNullElse(context.body().asString(), ""));
      context.response().putHeader("content-type", "application/json").end(answer);
    } catch (IllegalArgumentException e) {
      context
          .response()
          .setStatusCode(HttpURLConnection.HTTP_BAD_REQUEST)
          .putHeader("content-type", "text/plain")
          .end(e.getMessage() + "\n");
    }
  }

  private Optional<CacheCluster> fetch(ChildNames fleet) {
    return Optional.ofNullable(
        client
            .resources(CacheCluster.class)
            .inNamespace(fleet.namespace())
            .withName(fleet.cluster())
            .get());
  }
}
