package dev.shoal.bench.speed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;

class RowFilterTest {
  @Test
  void aPatternChoosesTheRowsThatHaveAllItsWords() {
    assertThat(new RowFilter(List.of("tls/single", "cluster4/node")).choose(FleetBenchmarks.ROWS))
        .containsExactly("tls/sidecar/single", "tls/node/single", "tls/node/cluster4");
    assertThat(new RowFilter(List.of()).choose(FleetBenchmarks.ROWS))
        .isEqualTo(FleetBenchmarks.ROWS);
  }

  @Test
  void aPatternThatChoosesNothingIsRefused() {
    assertThatThrownBy(() -> new RowFilter(List.of("tls", "sing")).choose(FleetBenchmarks.ROWS))
        .hasMessageContaining("no row matches 'sing'");
  }
}
