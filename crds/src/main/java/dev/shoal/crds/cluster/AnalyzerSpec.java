package dev.shoal.crds.cluster;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.Quantity;
import org.jspecify.annotations.Nullable;

/** The analyzer's Deployment. */
@JsonIgnoreProperties(ignoreUnknown = true)
@JsonInclude(JsonInclude.Include.NON_NULL)
public record AnalyzerSpec(
    @JsonPropertyDescription(
            "How many analyzer pods to run. The fleet keeps serving while there is none.")
        @Default("1")
        @Min(1)
        @Max(5)
        int replicas,
    @JsonPropertyDescription(
            "The container's memory limit, from 512Mi to 16Gi. All but 320Mi of it is heap, which bounds how many request types and objects plans can cover.")
        @Default(AnalyzerSpec.DEFAULT_MEMORY)
        @ValidationRule(
            value = "type(self) == int || isQuantity(self)",
            message = "must be an amount of memory, such as 640Mi or 2Gi")
        @ValidationRule(
            value = "type(self) == int || !self.endsWith('m')",
            message = "the suffix m means thousandths of a byte: you probably mean Mi, as in 640Mi")
        @ValidationRule(
            value =
                "type(self) == int ? self >= 536870912 && self <= 17179869184 : !isQuantity(self) || self.endsWith('m') || !(quantity(self).isLessThan(quantity('512Mi')) || quantity('16Gi').isLessThan(quantity(self)))",
            message =
                "must be from 512Mi to 16Gi, and a number without a suffix counts bytes: write, for example, 640Mi")
        @Nullable Quantity memory) {
  private static final String DEFAULT_MEMORY = "640Mi";

  /** The field is absent while the cluster still has the CRD of a release that lacks it. */
  public long memoryBytes() {
    return (memory == null ? new Quantity(DEFAULT_MEMORY) : memory)
        .getNumericalAmount()
        .longValue();
  }
}
