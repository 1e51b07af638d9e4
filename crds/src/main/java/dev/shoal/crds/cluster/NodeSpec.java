package dev.shoal.crds.cluster;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.Quantity;
import org.jspecify.annotations.Nullable;

/** The cache node in each fleet pod. */
@JsonIgnoreProperties(ignoreUnknown = true)
@JsonInclude(JsonInclude.Include.NON_NULL)
@ValidationRule(
    value = "has(self.cores) || !has(self.pinning) || self.pinning != 'Required'",
    message = "pinning: Required needs whole cores: set spec.node.cores, or use pinning: Preferred")
@ValidationRule(
    value = "!has(self.cpu) || !has(self.cores)",
    message = "cores already sets the CPU request: remove spec.node.cpu or spec.node.cores")
public record NodeSpec(
    @JsonPropertyDescription(
            "The container's memory limit, from 192Mi to 1Ti. The cache gets what the JVM leaves.")
        @Default("512Mi")
        @ValidationRule(
            value = "type(self) == int || isQuantity(self)",
            message = "must be an amount of memory, such as 512Mi or 2Gi")
        @ValidationRule(
            value = "type(self) == int || !self.endsWith('m')",
            message = "the suffix m means thousandths of a byte: you probably mean Mi, as in 512Mi")
        @ValidationRule(
            value =
                "type(self) == int ? self >= 201326592 && self <= 1099511627776 : !isQuantity(self) || self.endsWith('m') || !(quantity(self).isLessThan(quantity('192Mi')) || quantity('1Ti').isLessThan(quantity(self)))",
            message =
                "must be from 192Mi to 1Ti, and a number without a suffix counts bytes: write, for example, 512Mi")
        Quantity memory,
    @JsonPropertyDescription(
            "Whole CPUs for the node, which makes the pod Guaranteed. Without it the node asks for a small share of a CPU, and runs one unpinned loop.")
        @Min(1)
        @Max(256)
        @Nullable Integer cores,
    @JsonPropertyDescription(
            "Whether the node pins its loops to its cores. Preferred does so where the kubelet grants exclusive cores. Required keeps a node that cannot out of service.")
        @Default("Preferred")
        Pinning pinning,
    @JsonPropertyDescription(
            "The most objects that a node holds. Without it only memory limits them.")
        @Min(1)
        @Max(Integer.MAX_VALUE)
        @Nullable Integer capacityItems,
    @JsonPropertyDescription(
            "The CPU request of a node without whole cores, which is 100m without this. If it is set, spec.autoscaling.targetCpuPercent is a share of it.")
        @ValidationRule(
            value =
                "type(self) == int ? self >= 1 : isQuantity(self) && !quantity(self).isLessThan(quantity('1m'))",
            message = "must be an amount of CPU, such as 250m or 1")
        @Nullable Quantity cpu) {

  /** Whether a node pins its loops to its cores. */
  public enum Pinning {
    @JsonProperty("Disabled")
    DISABLED,
    @JsonProperty("Preferred")
    PREFERRED,
    @JsonProperty("Required")
    REQUIRED
  }

  public long memoryBytes() {
    return memory.getNumericalAmount().longValue();
  }

  public NodeSpec withCapacityItems(int items) {
    return new NodeSpec(memory, cores, pinning, items, cpu);
  }
}
