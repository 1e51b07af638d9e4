package dev.shoal.crds.cluster;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.ValidationRule;
import org.jspecify.annotations.Nullable;

/** How the operator chooses the number of fleet pods. */
@JsonIgnoreProperties(ignoreUnknown = true)
@JsonInclude(JsonInclude.Include.NON_EMPTY)
@ValidationRule(
    value = "self.minReplicas <= self.maxReplicas",
    message = "minReplicas is above maxReplicas: lower the one or raise the other")
public record AutoscalingSpec(
    @JsonPropertyDescription("The fewest fleet pods.") @Default("2") @Min(1) @Max(256)
        int minReplicas,
    @JsonPropertyDescription("The most fleet pods.") @Default("8") @Min(1) @Max(256)
        int maxReplicas,
    @JsonPropertyDescription(
            "How busy the nodes' loops should be. A node has a loop for each of its cores, or else one. The application's own CPU does not count.")
        @Default("70")
        @Min(1)
        @Max(100)
        int targetCpuPercent,
    @JsonPropertyDescription(
            "The share of reads that some node should answer. The fleet grows for it only where more memory would help. Without it only CPU counts.")
        @Min(1)
        @Max(100)
        @Nullable Integer targetHitPercent,
    @JsonPropertyDescription("How long more pods must be called for before the fleet grows.")
        @Default("60")
        @Min(1)
        @Max(86400)
        int scaleUpSeconds,
    @JsonPropertyDescription("How long fewer pods must suffice before the fleet shrinks.")
        @Default("300")
        @Min(1)
        @Max(86400)
        int scaleDownSeconds) {}
