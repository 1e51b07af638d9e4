package dev.shoal.crds.cluster;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;

/** The autoscaler's last step. */
@JsonIgnoreProperties(ignoreUnknown = true)
@JsonInclude(JsonInclude.Include.NON_EMPTY)
public record AutoscalingStatus(
    @JsonPropertyDescription("How many fleet pods the autoscaler wants.") int replicas,
    @JsonPropertyDescription("Why, in one word: Started, Bounds, Cpu, HitRatio or Surplus.")
        String reason,
    @JsonPropertyDescription("Why, with the figures.") String message,
    @JsonPropertyDescription("When it took the step.") String time) {}
