package dev.shoal.crds.cluster;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The Service that has the CacheCluster's name. */
@JsonIgnoreProperties(ignoreUnknown = true)
@JsonInclude(JsonInclude.Include.NON_NULL)
public record ServiceSpec(
    @JsonPropertyDescription(
            "The Service's type. It serves HTTP on port 80 with an application, and the cache API on port 7400 without one.")
        @Default("ClusterIP")
        Type type,
    @JsonPropertyDescription(
            "Also serves the memcached protocol on port 11211, without authentication: on NAME-nodes, and on this Service where there is no application. Otherwise it is only on localhost, in fleet pods and pods with an injected sidecar.")
        @Default("false")
        boolean memcached,
    @JsonPropertyDescription(
            "For this Service alone, such as the one that makes a cloud's load balancer internal.")
        @Nullable Map<String, String> annotations,
    @JsonPropertyDescription(
            "As in a Service of type LoadBalancer. Kubernetes refuses a change while the Service has that type.")
        @Nullable String loadBalancerClass,
    @JsonPropertyDescription("As in a Service of type LoadBalancer.")
        @Nullable List<String> loadBalancerSourceRanges) {

  /** The values of a Kubernetes Service's {@code spec.type}. */
  public enum Type {
    @JsonProperty("ClusterIP")
    CLUSTER_IP,
    @JsonProperty("NodePort")
    NODE_PORT,
    @JsonProperty("LoadBalancer")
    LOAD_BALANCER
  }
}
