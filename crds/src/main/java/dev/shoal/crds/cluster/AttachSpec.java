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

/** What a pod with the attach label gets when it is created. */
@JsonIgnoreProperties(ignoreUnknown = true)
@JsonInclude(JsonInclude.Include.NON_NULL)
public record AttachSpec(
    @JsonPropertyDescription(
            "The cache in each attached pod, from 16Mi to 1Ti. The container's memory limit is 256Mi more.")
        @Default(AttachSpec.DEFAULT_MEMORY)
        @ValidationRule(
            value = "type(self) == int || isQuantity(self)",
            message = "must be an amount of memory, such as 256Mi or 2Gi")
        @ValidationRule(
            value = "type(self) == int || !self.endsWith('m')",
            message = "the suffix m means thousandths of a byte: you probably mean Mi, as in 256Mi")
        @ValidationRule(
            value =
                "type(self) == int ? self >= 16777216 && self <= 1099511627776 : !isQuantity(self) || self.endsWith('m') || !(quantity(self).isLessThan(quantity('16Mi')) || quantity('1Ti').isLessThan(quantity(self)))",
            message =
                "must be from 16Mi to 1Ti, and a number without a suffix counts bytes: write, for example, 256Mi")
        Quantity memory,
    @JsonPropertyDescription(
            "The port on which the application serves HTTP. With it each attached pod takes HTTP on 7480, and routes it by plan among the pods of its own revision. Without it they only cache.")
        @Min(1)
        @Max(65535)
        @ValidationRule(
            value = "!(self in [7400, 7401, 7480, 7481, 7482, 11211])",
            message =
                "Shoal itself listens on 7400, 7401, 7480, 7481, 7482 and 11211 in the pod: name the port on which the application serves")
        @Nullable Integer port,
    @JsonPropertyDescription(
            "The most objects that an attached pod holds. Without it only memory limits them.")
        @Min(1)
        @Max(Integer.MAX_VALUE)
        @Nullable Integer capacityItems,
    @JsonPropertyDescription(
            "The container's CPU request, which is 100m without this. In a Guaranteed pod it is also the limit, and is 500m without this.")
        @ValidationRule(
            value =
                "type(self) == int ? self >= 1 : isQuantity(self) && !quantity(self).isLessThan(quantity('1m'))",
            message = "must be an amount of CPU, such as 250m or 1")
        @Nullable Quantity cpu,
    @JsonPropertyDescription(
            "The longest that a new pod's node spends on compiling its code before it holds copies, which is 6 without this. 0 saves that CPU in pods that are short-lived or lightly loaded.")
        @Min(0)
        @Max(60)
        @Nullable Integer jitWarmUpSeconds) {
  static final String DEFAULT_MEMORY = "256Mi";

  /** What the label gives when the spec has no {@code attach}. */
  public static final AttachSpec DEFAULT =
      new AttachSpec(new Quantity(DEFAULT_MEMORY), null, null, null, null);

  public long memoryBytes() {
    return memory.getNumericalAmount().longValue();
  }
}
