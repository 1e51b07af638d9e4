package dev.shoal.crds.cluster;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;

/** How fleet pods are brought to a new spec. */
@JsonIgnoreProperties(ignoreUnknown = true)
@JsonInclude(JsonInclude.Include.NON_EMPTY)
public record RolloutSpec(
    @JsonPropertyDescription(
            "How many pods are restarted together, once one pod of the new spec serves. It is capped so that a majority stays.")
        @Default("1")
        @Min(1)
        @Max(127)
        int maxUnavailable,
    @JsonPropertyDescription(
            "How long the fleet may lack a pod, with no other pod becoming ready, before it is Stalled.")
        @Default("600")
        @Min(1)
        @Max(86400)
        int progressDeadlineSeconds) {

  static final RolloutSpec DEFAULT = new RolloutSpec(1, 600);
}
