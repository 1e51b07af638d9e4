package dev.shoal.crds.cluster;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.Quantity;
import org.jspecify.annotations.Nullable;

/** The sidecar in each fleet pod that has an application. */
@JsonIgnoreProperties(ignoreUnknown = true)
@JsonInclude(JsonInclude.Include.NON_EMPTY)
public record SidecarSpec(
    @JsonPropertyDescription(
            "The CPU request, which is 50m without this. With spec.node.cores it is also the limit, and is 500m without this.")
        @ValidationRule(
            value =
                "type(self) == int ? self >= 1 : isQuantity(self) && !quantity(self).isLessThan(quantity('1m'))",
            message = "must be an amount of CPU, such as 250m or 1")
        @Nullable Quantity cpu) {}
