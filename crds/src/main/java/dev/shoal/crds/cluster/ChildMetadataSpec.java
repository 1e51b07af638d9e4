package dev.shoal.crds.cluster;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import org.jspecify.annotations.Nullable;

/** Labels and annotations for each group of the objects that the operator creates. */
@JsonIgnoreProperties(ignoreUnknown = true)
@JsonInclude(JsonInclude.Include.NON_EMPTY)
public record ChildMetadataSpec(
    @JsonPropertyDescription(
            "The `labels` and `annotations` of fleet pods alone. They win over those in spec.podTemplate.")
        @Nullable ExtraMetadata fleetPods,
    @JsonPropertyDescription(
            "The `labels` and `annotations` of analyzer pods alone. They win over those in spec.podTemplate.")
        @Nullable ExtraMetadata analyzerPods,
    @JsonPropertyDescription(
            "The `labels` and `annotations` of every child that is not a pod. Secrets, the ConfigMap and CachePlans may keep those that they were created with.")
        @Nullable ExtraMetadata otherObjects) {}
