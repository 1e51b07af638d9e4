package dev.shoal.crds.cluster;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.kubernetes.api.model.Condition;
import io.fabric8.kubernetes.model.annotation.LabelSelector;
import io.fabric8.kubernetes.model.annotation.StatusReplicas;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What the operator last saw. */
@JsonIgnoreProperties(ignoreUnknown = true)
@JsonInclude(JsonInclude.Include.NON_NULL)
public record CacheClusterStatus(
    @JsonPropertyDescription(
            "The generation of the spec that this status describes, or -1 until the operator has seen the resource.")
        long observedGeneration,
    @JsonPropertyDescription("How many fleet pods exist.") @StatusReplicas int replicas,
    @JsonPropertyDescription("How many fleet pods are ready and serving.") int readyReplicas,
    @JsonPropertyDescription("Selects the fleet pods, for the scale subresource.") @LabelSelector
        @Nullable String selector,
    @JsonPropertyDescription(
            "Where a caller in the Kubernetes cluster reaches the cache API, as host:port.")
        @Nullable String endpoint,
    @JsonPropertyDescription(
            "The Secret with the tls.crt, tls.key and ca.crt that such a caller needs.")
        @Nullable String clientSecret,
    @JsonPropertyDescription("The autoscaler's last step.") @Nullable AutoscalingStatus autoscaling,
    @JsonPropertyDescription("The name of the CachePlan in force.") @Nullable String plan,
    @JsonPropertyDescription(
            "Where recent reads were answered. Rewritten when a share moves by 2 points or more, and absent while there are no reads.")
        @Nullable ReadPercentages reads,
    @JsonPropertyDescription(
            "Ready, Reconciling, Stalled, Degraded, WorkloadDrifted, PlanApplied, CoresPinned, ScalingLimited, NoSpareMajority, MajorityLost and CacheExposed.")
        List<Condition> conditions,
    @JsonPropertyDescription("The attached pods. Absent while there are none and no spec.attach.")
        @Nullable AttachedStatus attached) {

  public CacheClusterStatus {
    conditions = conditions == null ? List.of() : List.copyOf(conditions);
  }

  public Optional<Condition> condition(String type) {
    return conditions.stream().filter(condition -> condition.getType().equals(type)).findAny();
  }
}
