package dev.shoal.crds.cluster;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.LocalObjectReference;
import io.fabric8.kubernetes.model.annotation.SpecReplicas;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The fleet that is wanted. */
@JsonIgnoreProperties(ignoreUnknown = true)
@JsonInclude(JsonInclude.Include.NON_EMPTY)
@ValidationRule(
    value =
        "!has(self.redis) || !self.redis.enabled || !has(self.application) || self.application.port != 6379",
    message =
        "with spec.redis.enabled Shoal listens on 6379 in the pod: serve the application on another port")
@ValidationRule(
    value = "!has(self.attach) || !has(self.consistency) || self.consistency.mode != 'Snapshot'",
    message =
        "attached pods do not work in Snapshot mode: remove spec.attach and use the label cache.shoal.dev/inject, or choose the mode Strong or Eventual")
@ValidationRule(
    value = "!has(self.attach) || !has(self.attach.port) || !has(self.application)",
    message =
        "HTTP is routed among attached pods or among fleet pods, not both: remove spec.attach.port or spec.application")
@ValidationRule(
    value =
        "!has(self.redis) || !self.redis.enabled || !has(self.attach) || !has(self.attach.port) || self.attach.port != 6379",
    message =
        "with spec.redis.enabled Shoal listens on 6379 in an attached pod: serve the application on another port")
public record CacheClusterSpec(
    @JsonPropertyDescription(
            "How many fleet pods to run. Except in Snapshot mode, a pod hands over its objects before it is removed. With spec.autoscaling this is only the number to start from.")
        @Default("3")
        @Min(0)
        @Max(256)
        @SpecReplicas
        int replicas,
    @JsonPropertyDescription("The cache node in each fleet pod.") @Default("{}") NodeSpec node,
    @JsonPropertyDescription("What a read may return after a write.") @Default("{}")
        ConsistencySpec consistency,
    @JsonPropertyDescription(
            "Your container, run in every fleet pod beside the cache node, with HTTP requests routed to it by plan. Without it the fleet is a cache tier.")
        @Nullable ApplicationSpec application,
    @JsonPropertyDescription("How sidecars treat HTTP requests. A change needs no restart.")
        @Default("{}")
        RoutingSpec routing,
    @JsonPropertyDescription("How plans are made and rolled out.") @Default("{}")
        PlanningSpec planning,
    @JsonPropertyDescription("The analyzer, which watches the workload and proposes plans.")
        @Default("{}")
        AnalyzerSpec analyzer,
    @JsonPropertyDescription("The Service that has the CacheCluster's name.") @Default("{}")
        ServiceSpec service,
    @JsonPropertyDescription(
            "The Redis protocol, for applications that cache through a Redis client.")
        @Default("{}")
        RedisSpec redis,
    @JsonPropertyDescription(
            "Secrets in this namespace for pulling images, in addition to those named in the chart's values.")
        @Nullable List<LocalObjectReference> imagePullSecrets,
    @JsonPropertyDescription(
            "Lets the operator choose the number of fleet pods, by CPU and hit ratio.")
        @Nullable AutoscalingSpec autoscaling,
    @JsonPropertyDescription(
            "How long a pod that joins a fleet with objects in it takes to get its full share of requests from sidecars. A rolling restart waits for it.")
        @Default("15")
        @Min(0)
        @Max(3600)
        int warmUpSeconds,
    @JsonPropertyDescription(
            "Keeps the operator from changing, scaling or restarting anything. Failover, plans and the renewal of certificates go on.")
        @Default("false")
        boolean paused,
    @JsonPropertyDescription("Mutual TLS between pods, which is always on.") @Default("{}")
        TlsSpec tls,
    @JsonPropertyDescription("Narrows the NetworkPolicies.") @Default("{}")
        NetworkPolicySpec networkPolicy,
    @JsonPropertyDescription("Fields as in a pod template.") @Default("{}")
        PodOverrides podTemplate,
    @JsonPropertyDescription("How fleet pods are brought to a new spec.") @Default("{}")
        RolloutSpec rollout,
    @JsonPropertyDescription("The sidecar in each fleet pod that has an application.")
        @Default("{}")
        SidecarSpec sidecar,
    @JsonPropertyDescription(
            "Labels and annotations for the objects that the operator creates. Shoal's own labels win.")
        @Default("{}")
        ChildMetadataSpec childMetadata,
    @JsonPropertyDescription(
            "What a pod gets from the label cache.shoal.dev/attach, which also works without this. A change reaches only the pods that are created after it.")
        @Nullable AttachSpec attach) {
  /**
   * Until the CRD is upgraded the API server gives the newer fields no default, so they may be
   * missing.
   */
  public CacheClusterSpec {
    redis = Objects.requireNonNullElse(redis, new RedisSpec(false));
    rollout = Objects.requireNonNullElse(rollout, RolloutSpec.DEFAULT);
    sidecar = Objects.requireNonNullElse(sidecar, new SidecarSpec(null));
    childMetadata =
        Objects.requireNonNullElse(childMetadata, new ChildMetadataSpec(null, null, null));
  }

  /** Returns what a pod gets from the attach label. */
  public AttachSpec attachOrDefault() {
    return Objects.requireNonNullElse(attach, AttachSpec.DEFAULT);
  }
}
