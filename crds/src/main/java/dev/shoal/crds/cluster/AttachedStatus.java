package dev.shoal.crds.cluster;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;

/** The pods that are attached to the fleet. */
@JsonIgnoreProperties(ignoreUnknown = true)
public record AttachedStatus(
    @JsonPropertyDescription("How many pods have an attached node and have not ended.") int pods,
    @JsonPropertyDescription(
            "How many of them are admitted and hold copies. The others pass cache calls on to the fleet.")
        int serving) {}
