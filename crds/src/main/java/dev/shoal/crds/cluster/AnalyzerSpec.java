package dev.shoal.crds.cluster;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;

/** The analyzer's Deployment. */
@JsonIgnoreProperties(ignoreUnknown = true)
public record AnalyzerSpec(
    @JsonPropertyDescription(
            "How many analyzer pods to run. The fleet keeps serving while there is none.")
        @Default("1")
        @Min(1)
        @Max(5)
        int replicas) {}
