package dev.shoal.operator.reconcile;

import dev.shoal.crds.cluster.AttachedStatus;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.CacheClusterStatus;
import dev.shoal.runtime.metrics.PrometheusMetrics;
import io.fabric8.kubernetes.api.model.Condition;
import io.vertx.ext.web.Router;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiFunction;

/** The operator's Prometheus metrics. Only the leader exports those about fleets. */
@Singleton
final class OperatorMetrics {
  private static final String[] FLEET_LABELS = {"namespace", "cachecluster"};

  private final PrometheusMetrics metrics = new PrometheusMetrics();
  private final LongAdder passes = new LongAdder();
  private final LongAdder failures = new LongAdder();
  private final ClusterRuntimes runtimes;

  OperatorMetrics(ClusterRuntimes runtimes, LeaderElection election) {
    this.runtimes = runtimes;
    metrics.gauge(
        "shoal_operator_leading",
        "1 on the replica that reconciles.",
        series -> series.add(election.isLeading() ? 1 : 0));
    metrics.counter(
        "shoal_operator_reconciles_total",
        "Passes over a CacheCluster.",
        series -> series.add((double) passes.sum()));
    metrics.counter(
        "shoal_operator_reconcile_errors_total",
        "Passes that failed, and will be tried again.",
        series -> series.add((double) failures.sum()));
    perFleet(
        "shoal_cluster_replicas",
        "Fleet pods that exist.",
        (cluster, _) -> statusOf(cluster).map(CacheClusterStatus::replicas));
    perFleet(
        "shoal_cluster_ready_replicas",
        "Fleet pods that serve.",
        (cluster, _) -> statusOf(cluster).map(CacheClusterStatus::readyReplicas));
    perFleet(
        "shoal_cluster_attached_pods",
        "Attached pods that exist.",
        (cluster, _) -> statusOf(cluster).map(status -> attachedIn(status).pods()));
    perFleet(
        "shoal_cluster_serving_attached_pods",
        "Attached pods that are admitted and hold copies.",
        (cluster, _) -> statusOf(cluster).map(status -> attachedIn(status).serving()));
    perFleet(
        "shoal_cluster_certificate_expiry_timestamp_seconds",
        "When the first of a fleet's certificates runs out.",
        (_, runtime) -> runtime.certificates().expiry().map(Instant::getEpochSecond));
    metrics.gauge(
        "shoal_cluster_condition",
        "1 while the condition is true.",
        this::addConditions,
        "namespace",
        "cachecluster",
        "condition");
  }

  void countPass() {
    passes.increment();
  }

  void countFailure() {
    failures.increment();
  }

  void addRoute(@Observes Router router) {
    router
        .get(PrometheusMetrics.PATH)
        .blockingHandler(context ->
            context
                .response()
                .putHeader("content-type", PrometheusMetrics.CONTENT_TYPE)
                .end(scrape()));
  }

  String scrape() {
    return metrics.scrape();
  }

  private void perFleet(
      String name,
      String help,
      BiFunction<CacheCluster, ClusterRuntime, Optional<? extends Number>> read) {
    metrics.gauge(
        name,
        help,
        series ->
            runtimes.forEach((cluster, runtime) ->
                read.apply(cluster, runtime)
                    .ifPresent(value ->
                        series.add(
                            value.doubleValue(),
                            cluster.getMetadata().getNamespace(),
                            cluster.getMetadata().getName()))),
        FLEET_LABELS);
  }

  private void addConditions(PrometheusMetrics.Series series) {
    runtimes.forEach((cluster, _) -> {
      for (Condition condition :
          statusOf(cluster).map(CacheClusterStatus::conditions).orElse(List.of())) {
        series.add(
            condition.getStatus().equals("True") ? 1 : 0,
            cluster.getMetadata().getNamespace(),
            cluster.getMetadata().getName(),
            condition.getType());
      }
    });
  }

  private static AttachedStatus attachedIn(CacheClusterStatus status) {
    return Objects.requireNonNullElse(status.attached(), new AttachedStatus(0, 0));
  }

  private static Optional<CacheClusterStatus> statusOf(CacheCluster cluster) {
    return Optional.ofNullable(cluster.getStatus());
  }
}
