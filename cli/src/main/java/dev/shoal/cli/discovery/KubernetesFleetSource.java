package dev.shoal.cli.discovery;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.shoal.cli.console.CommandFailure;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.CacheClusterStatus;
import dev.shoal.crds.plan.CachePlanStatus;
import dev.shoal.planner.model.Plan;
import dev.shoal.protocol.pod.Listener;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The CacheClusters of one namespace. */
record KubernetesFleetSource(Kubectl kubectl) implements FleetSource {
  /**
   * A plain mapper, because Fabric8's takes seconds to load every Kubernetes kind that it knows.
   */
  private static final ObjectMapper JSON = new ObjectMapper();

  private static final String CLUSTERS = "cacheclusters." + CacheCluster.GROUP;
  private static final String PLANS = "cacheplans." + CacheCluster.GROUP;

  @Override
  public List<FleetSummary> summaries(Optional<String> fleet) {
    List<FleetSummary> found =
        list(CLUSTERS)
            .map(KubernetesFleetSource::summaryOf)
            .filter(summary -> fleet.map(summary.name()::equals).orElse(true))
            .toList();
    if (found.isEmpty() && fleet.isPresent()) {
      throw CommandFailure.badInput(
          "there is no CacheCluster "
              + fleet.get()
              + " in this namespace. 'shoal status' lists them, and -n chooses another.");
    }
    return found;
  }

  @Override
  public List<Plan> plans(Optional<String> fleet) {
    List<Plan> plans =
        list(PLANS)
            .filter(plan ->
                plan.has("status")
                    && fleet.map(plan.at("/spec/cluster").asText()::equals).orElse(true))
            .sorted(
                Comparator.comparing((JsonNode plan) -> plan.at("/spec/cluster").asText())
                    .thenComparingInt(plan -> plan.at("/spec/number").asInt()))
            .map(plan ->
                Plan.of(
                    plan.at("/metadata/name").asText(),
                    JSON.convertValue(plan.get("status"), CachePlanStatus.class)))
            .toList();
    if (plans.isEmpty() && fleet.isPresent()) {
      // This throws if there is no such fleet, so that a misspelt name does not look like a fleet
      // without plans.
      summaries(fleet);
    }
    return plans;
  }

  @Override
  public void approve(Plan plan) {
    kubectl.run(
        "patch", PLANS, plan.name(), "--type=merge", "--patch={\"spec\":{\"approved\":true}}");
  }

  @Override
  public PortTunnel open(Optional<String> fleet, PortTunnel.Target to, int localPort) {
    List<String> names = summaries(fleet).stream().map(FleetSummary::name).toList();
    if (names.size() != 1) {
      throw CommandFailure.badInput(
          names.isEmpty()
              ? "there is no CacheCluster in this namespace. -n chooses another."
              : "there are several CacheClusters here: %s. Name one."
                  .formatted(String.join(", ", names)));
    }
    return switch (to) {
      case CACHE ->
          kubectl.forward(
              names.getFirst() + "-nodes", Listener.CACHE_GRPC.defaultPort(), localPort);
      case ANALYZER ->
          kubectl.forward(
              names.getFirst() + "-analyzer", Listener.ANALYZER_HTTP.defaultPort(), localPort);
    };
  }

  private Stream<JsonNode> list(String resource) {
    try {
      return JSON.readTree(kubectl.run("get", resource, "--output=json"))
          .path("items")
          .valueStream();
    } catch (JsonProcessingException e) {
      throw CommandFailure.failed(
          "kubectl printed something other than JSON. Check that the kubectl on the PATH is the real one.");
    }
  }

  private static FleetSummary summaryOf(JsonNode cluster) {
    CacheClusterStatus status = JSON.convertValue(cluster.get("status"), CacheClusterStatus.class);
    List<String> notes = new ArrayList<>();
    if (status.observedGeneration() != cluster.at("/metadata/generation").asLong()) {
      notes.add(
          "The operator has not seen the latest spec. If this lasts, check that it runs and watches this namespace.");
    }
    status.conditions().stream()
        .filter(condition ->
            condition.getStatus().equals("True")
                || Set.of("Ready", "PlanApplied", "CoresPinned").contains(condition.getType()))
        .forEach(condition ->
            notes.add(
                "%s=%s: %s"
                    .formatted(
                        condition.getType(), condition.getStatus(), condition.getMessage())));
    Optional.ofNullable(status.autoscaling())
        .ifPresent(
            step -> notes.add("Autoscaled at %s: %s".formatted(step.time(), step.message())));
    return new FleetSummary(
        cluster.at("/metadata/name").asText(),
        status.condition("Ready").filter(ready -> ready.getStatus().equals("True")).isPresent(),
        status.replicas(),
        status.readyReplicas(),
        status.plan(),
        status.reads() == null ? null : Shares.of(status.reads()),
        notes,
        status.attached() == null
            ? null
            : new Attached(status.attached().pods(), status.attached().serving()));
  }
}
