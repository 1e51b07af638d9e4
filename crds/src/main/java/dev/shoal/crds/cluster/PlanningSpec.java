package dev.shoal.crds.cluster;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.Quantity;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** How plans are made and rolled out. */
@JsonIgnoreProperties(ignoreUnknown = true)
@JsonInclude(JsonInclude.Include.NON_NULL)
public record PlanningSpec(
    @JsonPropertyDescription(
            "How requests are grouped. None makes no plans, and withdraws the one in force. The others besides Auto are published methods, for comparison.")
        @Default("Auto")
        Strategy strategy,
    @JsonPropertyDescription(
            "Which objects a plan gives extra copies. None: no object. AllReaders: each, on every node that reads it. CostBased: those whose reads save more than their writes cost.")
        @Default("CostBased")
        Replication replication,
    @JsonPropertyDescription(
            "How nodes follow a plan. Live: they favour what it places on them, and keep admitting and evicting by what is read. Planned: they take spare copies only of what it places on them, as the published methods do.")
        @Default("Live")
        Placement placement,
    @JsonPropertyDescription(
            "How long the analyzer samples traffic before it concludes that no plan pays, from 1s to 24h. Evidence fades over one to four such windows.")
        @Default("60s")
        @Size(max = 32)
        @ValidationRule(
            value =
                "self.matches('^([0-9]{1,5}(ms|s|m|h))+$') && duration(self) >= duration('1s') && duration(self) <= duration('24h')",
            message = "must be a time from 1s to 24h with its unit, such as 30s, 5m or 1h30m")
        String window,
    @JsonPropertyDescription(
            "How far the local hit ratio may fall from its best since the last plan before a new plan is made.")
        @Default("10")
        @Min(1)
        @Max(100)
        int driftThresholdPercent,
    @JsonPropertyDescription(
            "Manual holds each plan back until spec.approved is set on its CachePlan.")
        @Default("Automatic")
        Approval approval,
    @JsonPropertyDescription(
            "The most that one plan may have nodes fetch from each other. A larger change is made in steps. Without it there is no limit.")
        @ValidationRule(
            value =
                "type(self) == int ? self >= 1 : isQuantity(self) && !quantity(self).isLessThan(quantity('1'))",
            message = "must be an amount of memory, such as 256Mi or 1Gi")
        @ValidationRule(
            value = "type(self) == int || !self.endsWith('m')",
            message = "the suffix m means thousandths of a byte: you probably mean Mi, as in 256Mi")
        @Nullable Quantity maxBytesToMove) {

  private static final Pattern WINDOW_PART = Pattern.compile("([0-9]+)(ms|s|m|h)");

  /** How requests are grouped. */
  public enum Strategy {
    @JsonProperty("Auto")
    AUTO,
    @JsonProperty("RequestGraph")
    REQUEST_GRAPH,
    @JsonProperty("RequestHypergraph")
    REQUEST_HYPERGRAPH,
    @JsonProperty("ObjectGraph")
    OBJECT_GRAPH,
    @JsonProperty("ObjectHypergraph")
    OBJECT_HYPERGRAPH,
    @JsonProperty("BreadthFirst")
    BREADTH_FIRST,
    @JsonProperty("Schism")
    SCHISM,
    @JsonProperty("Distribution")
    DISTRIBUTION,
    @JsonProperty("Replicated")
    REPLICATED,
    @JsonProperty("Compact")
    COMPACT,
    @JsonProperty("None")
    NONE
  }

  /** Which objects get extra copies. */
  public enum Replication {
    @JsonProperty("None")
    NONE,
    @JsonProperty("AllReaders")
    ALL_READERS,
    @JsonProperty("CostBased")
    COST_BASED
  }

  /** How nodes follow a plan. */
  public enum Placement {
    @JsonProperty("Live")
    LIVE,
    @JsonProperty("Planned")
    PLANNED
  }

  /** Whether a plan waits for a person. */
  public enum Approval {
    @JsonProperty("Automatic")
    AUTOMATIC,
    @JsonProperty("Manual")
    MANUAL
  }

  /** Returns the most bytes that one plan may move, or 0 for no limit. */
  public long bytesToMoveLimit() {
    return maxBytesToMove == null ? 0 : (long) maxBytesToMove.getNumericalAmount().doubleValue();
  }

  public Duration windowDuration() {
    return WINDOW_PART
        .matcher(window)
        .results()
        .map(part -> Duration.of(Long.parseLong(part.group(1)), unit(part.group(2))))
        .reduce(Duration.ZERO, Duration::plus);
  }

  private static ChronoUnit unit(String suffix) {
    return switch (suffix) {
      case "h" -> ChronoUnit.HOURS;
      case "m" -> ChronoUnit.MINUTES;
      case "s" -> ChronoUnit.SECONDS;
      default -> ChronoUnit.MILLIS;
    };
  }
}
