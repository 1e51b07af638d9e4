package dev.shoal.crds.plan;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.shoal.crds.cluster.ReadPercentages;
import dev.shoal.fleet.v1.Figures;

/** A fleet's read shares and load, as measured or as predicted for a plan. */
@JsonIgnoreProperties(ignoreUnknown = true)
public record PlanFigures(
    @JsonPropertyDescription("Where reads are answered.") ReadPercentages reads,
    @JsonPropertyDescription("The cost per read, which plans minimise.") double cost,
    @JsonPropertyDescription("The reads of the busiest node over the mean.") double load) {

  static PlanFigures of(Figures figures) {
    return new PlanFigures(
        ReadPercentages.of(figures), rounded(figures.getCost()), rounded(figures.getLoad()));
  }

  private static double rounded(double value) {
    return Math.round(value * 1000) / 1000.0;
  }
}
