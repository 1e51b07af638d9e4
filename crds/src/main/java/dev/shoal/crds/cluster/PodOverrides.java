package dev.shoal.crds.cluster;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.kubernetes.api.model.Affinity;
import io.fabric8.kubernetes.api.model.Toleration;
import io.fabric8.kubernetes.api.model.TopologySpreadConstraint;
import io.fabric8.kubernetes.api.model.Volume;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the user adds to Shoal's pods. It offers only some of a pod's fields, because the whole pod
 * schema would make the CRD too large.
 */
@JsonIgnoreProperties(ignoreUnknown = true)
@JsonInclude(JsonInclude.Include.NON_EMPTY)
public record PodOverrides(
    @JsonPropertyDescription("For fleet and analyzer pods. Shoal's own labels win.")
        @Nullable Map<String, String> labels,
    @JsonPropertyDescription("For fleet and analyzer pods.")
        @Nullable Map<String, String> annotations,
    @JsonPropertyDescription("For fleet and analyzer pods.")
        @Nullable Map<String, String> nodeSelector,
    @JsonPropertyDescription("For fleet and analyzer pods.") @Nullable List<Toleration> tolerations,
    @JsonPropertyDescription("For fleet and analyzer pods.") @Nullable String priorityClassName,
    @JsonPropertyDescription("For fleet pods.") @Nullable Affinity affinity,
    @JsonPropertyDescription(
            "For fleet pods, in place of the default, which prefers different zones and machines.")
        @Nullable List<TopologySpreadConstraint> topologySpreadConstraints,
    @JsonPropertyDescription(
            "For fleet pods. Its token is not mounted: an application that needs one can have a projected volume.")
        @Nullable String serviceAccountName,
    @JsonPropertyDescription(
            "For fleet pods, and the application's volumeMounts. Names that start with `shoal-` are taken.")
        @Nullable List<Volume> volumes,
    @JsonPropertyDescription(
            "For fleet pods, and 60 without this. A node that is told to stop may hand over its objects for all but 15 seconds of it.")
        @Min(20)
        @Max(86400)
        @Nullable Integer terminationGracePeriodSeconds) {}
