package dev.shoal.crds.cluster;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyPeer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Who may connect, where the network enforces NetworkPolicies. */
@JsonIgnoreProperties(ignoreUnknown = true)
@JsonInclude(JsonInclude.Include.NON_EMPTY)
public record NetworkPolicySpec(
    @JsonPropertyDescription(
            "Who may reach the cache's ports, as in a NetworkPolicy's `from`, besides Shoal's own pods and those with an injected sidecar. Without it anyone may, and gRPC still asks for a certificate.")
        @Nullable List<NetworkPolicyPeer> clients,
    @JsonPropertyDescription(
            "Who may reach the metrics, the sidecar's admin pages and the analyzer's HTTP port. Without it anyone may.")
        @Nullable List<NetworkPolicyPeer> monitors,
    @JsonPropertyDescription(
            "Who may send HTTP to the application, besides the fleet's own pods and those with an injected sidecar. Without it anyone may.")
        @Nullable List<NetworkPolicyPeer> httpClients,
    @JsonPropertyDescription(
            "With false the operator removes its NetworkPolicies, and leaves the pods to yours.")
        @Default("true")
        @Nullable Boolean enabled) {}
