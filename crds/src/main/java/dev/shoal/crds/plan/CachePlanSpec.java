package dev.shoal.crds.plan;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;

/** Which plan this is, and whether it is approved. */
@JsonIgnoreProperties(ignoreUnknown = true)
@JsonInclude(JsonInclude.Include.NON_DEFAULT)
public record CachePlanSpec(
    @JsonPropertyDescription("The name of the CacheCluster.")
        @Required
        @Size(max = 52)
        @ValidationRule(value = "self == oldSelf", message = CachePlanSpec.FIXED)
        String cluster,
    @JsonPropertyDescription("The plan's number, counted from 1 within its CacheCluster.")
        @Required
        @Min(1)
        @Max(Integer.MAX_VALUE)
        @ValidationRule(value = "self == oldSelf", message = CachePlanSpec.FIXED)
        int number,
    @JsonPropertyDescription(
            "Set it to true to roll the plan out, where the CacheCluster has planning.approval: Manual.")
        boolean approved) {

  static final String FIXED = "cannot be changed: only spec.approved can";
}
