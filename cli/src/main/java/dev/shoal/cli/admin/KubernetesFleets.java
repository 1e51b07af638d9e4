package dev.shoal.cli.admin;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shoal.cli.console.CommandFailure;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.CacheClusterStatus;
import dev.shoal.crds.plan.CachePlan;
import dev.shoal.node.membership.Standing;
import dev.shoal.planner.model.Plan;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The CacheClusters of one namespace. */
record KubernetesFleets(Kubectl kubectl) implements Fleets {
  private static final KubernetesSerialization JSON = new KubernetesSerialization();
  private static final String CLUSTERS = "cacheclusters." + CacheCluster.GROUP;
  private static final String PLANS = "cacheplans." + CacheCluster.GROUP;

  @Override
  public List<Standing> standings(Optional<String> fleet) {
    List<Standing> found =
        list(CLUSTERS, CacheCluster.class)
            .map(KubernetesFleets::standingOf)
            .filter(standing -> fleet.map(standing.name()::equals).orElse(true))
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
        list(PLANS, CachePlan.class)
            .filter(plan ->
                plan.getStatus() != null
                    && fleet.map(plan.getSpec().cluster()::equals).orElse(true))
            .sorted(
                Comparator.comparing((CachePlan plan) -> plan.getSpec().cluster())
                    .thenComparingInt(plan -> plan.getSpec().number()))
            .map(plan -> Plan.of(plan.getMetadata().getName(), plan.getStatus()))
            .toList();
    if (plans.isEmpty() && fleet.isPresent()) {
      // A misspelt name must not pass for a fleet without plans.
      standings(fleet);
    }
    return plans;
  }

  @Override
  public void approve(Plan plan) {
    kubectl.run(
        "patch", PLANS, plan.name(), "--type=merge", "--patch={\"spec\":{\"approved\":true}}");
  }

  private <T> Stream<T> list(String resource, Class<T> type) {
    return JSON.unmarshal(kubectl.run("get", resource, "--output=json"), JsonNode.class)
        .path("items")
        .valueStream()
        .map(item -> JSON.convertValue(item, type));
  }

  private static Standing standingOf(CacheCluster cluster) {
    CacheClusterStatus status = cluster.getStatus();
    List<String> notes = new ArrayList<>();
    if (status.observedGeneration() != cluster.getMetadata().getGeneration()) {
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
    return new Standing(
        cluster.getMetadata().getName(),
        status.condition("Ready").filter(ready -> ready.getStatus().equals("True")).isPresent(),
        status.replicas(),
        status.readyReplicas(),
        status.plan(),
        status.reads() == null ? null : Shares.of(status.reads()),
        notes);
  }
}
