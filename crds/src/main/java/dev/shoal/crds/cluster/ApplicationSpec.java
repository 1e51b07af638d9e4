package dev.shoal.crds.cluster;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.EnvFromSource;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.Probe;
import io.fabric8.kubernetes.api.model.ResourceRequirements;
import io.fabric8.kubernetes.api.model.SecurityContext;
import io.fabric8.kubernetes.api.model.VolumeMount;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The user's container. It offers only some of a container's fields, because the whole pod schema
 * would make the CRD too large.
 */
@JsonIgnoreProperties(ignoreUnknown = true)
@JsonInclude(JsonInclude.Include.NON_EMPTY)
@ValidationRule(
    value = "has(self.image) || has(self.command)",
    message = "set spec.application.image, or remove spec.application to run a cache tier")
public record ApplicationSpec(
    @JsonPropertyDescription(
            "The image. If only a command is given, it runs in Shoal's own image, which holds the auction example.")
        @ValidationRule(
            value = "self.matches('^[!-~]+$')",
            message = "must name an image, such as example/shop:1, without spaces")
        @Size(max = 1024)
        @Nullable String image,
    @JsonPropertyDescription("As in a container.") @Nullable PullPolicy imagePullPolicy,
    @JsonPropertyDescription("The port on which the application serves HTTP.")
        @Default("8080")
        @Min(1)
        @Max(65535)
        @ValidationRule(
            value = "!(self in [7400, 7401, 7480, 7481, 7482, 11211])",
            message =
                "Shoal itself listens on 7400, 7401, 7480, 7481, 7482 and 11211 in the pod: serve on another port")
        int port,
    @JsonPropertyDescription("As in a container.") @Nullable List<String> command,
    @JsonPropertyDescription("As in a container.") @Nullable List<String> args,
    @JsonPropertyDescription("As in a container. SHOAL_ADDRESS is set to the node in the same pod.")
        @Nullable List<EnvVar> env,
    @JsonPropertyDescription("As in a container.") @Nullable List<EnvFromSource> envFrom,
    @JsonPropertyDescription(
            "As in a container. With spec.node.cores the pod must be Guaranteed, so cpu and memory are each the limit, or else the request, or else 1 and 1Gi.")
        @Nullable ResourceRequirements resources,
    @JsonPropertyDescription(
            "As in a container. Requests are routed to a pod only while it passes. By default, whether the port accepts connections. In any probe, a port that is given by name means spec.application.port.")
        @Nullable Probe readinessProbe,
    @JsonPropertyDescription("As in a container, of the volumes in spec.podTemplate.")
        @Nullable List<VolumeMount> volumeMounts,
    @JsonPropertyDescription("As in a container.") @Nullable Probe livenessProbe,
    @JsonPropertyDescription("As in a container.") @Nullable Probe startupProbe,
    @JsonPropertyDescription(
            "As in a container. Fields that are left out take the values that restricted Pod Security asks for.")
        @Nullable SecurityContext securityContext) {

  /** When the kubelet pulls the image. */
  public enum PullPolicy {
    @JsonProperty("Always")
    ALWAYS,
    @JsonProperty("IfNotPresent")
    IF_NOT_PRESENT,
    @JsonProperty("Never")
    NEVER
  }
}
