package dev.shoal.bench.speed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class MetricsScrapeTest {
  private static final String READS = "shoal_node_reads_total";

  @Test
  void sharesAreOfTheGrowthBetweenTwoScrapes() {
    MetricsScrape growth = reads("1030.0", "1.0E2").since(reads("1000.0", "10.0"));

    assertThat(growth.total(READS)).isEqualTo(120);
    assertThat(growth.percent(READS, "outcome", "local")).isEqualTo(25);
    assertThat(growth.percent(READS, "outcome", "miss")).isZero();
  }

  @Test
  void aMissingCounterIsNamed() {
    assertThatThrownBy(() -> reads("1", "2").total("shoal_node_reads"))
        .hasMessageContaining("no metric shoal_node_reads");
  }

  private static MetricsScrape reads(String local, String remote) {
    return MetricsScrape.parse(
        """
        # TYPE shoal_node_reads_total counter
        shoal_node_reads_total{outcome="local"} %s
        shoal_node_reads_total{outcome="remote"} %s
        """
            .formatted(local, remote));
  }
}
