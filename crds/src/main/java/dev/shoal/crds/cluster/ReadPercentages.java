package dev.shoal.crds.cluster;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.shoal.fleet.v1.Figures;

/** Where reads were answered, in whole percent. */
@JsonIgnoreProperties(ignoreUnknown = true)
public record ReadPercentages(
    @JsonPropertyDescription("Reads answered by the node that was asked.") int localPercent,
    @JsonPropertyDescription("Reads answered by another node.") int remotePercent,
    @JsonPropertyDescription("Reads that no node could answer.") int missPercent) {

  public static ReadPercentages of(Figures figures) {
    return new ReadPercentages(
        percent(figures.getLocal()), percent(figures.getRemote()), percent(figures.getMiss()));
  }

  private static int percent(double share) {
    return (int) Math.round(share * 100);
  }
}
