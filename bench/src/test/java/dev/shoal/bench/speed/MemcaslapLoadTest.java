package dev.shoal.bench.speed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class MemcaslapLoadTest {
  @Test
  void aReportHasTheKeysAndTheMisses() throws IOException {
    String output =
        """
        cmd_get: 950
        cmd_set: 50
        get_misses: 7
        written_bytes: 1234

        Run time: 1.0s Ops: 1000 TPS: 999 Net_rate: 1.0M/s
        """;

    assertThat(MemcaslapLoad.Report.parse(output))
        .isEqualTo(new MemcaslapLoad.Report(1000, new MissCounts(950, 7, 7)));
  }

  @Test
  void outputWithoutFiguresIsQuoted() {
    assertThatThrownBy(() -> MemcaslapLoad.Report.parse("connect() failed\n"))
        .hasMessageContaining("connect() failed");
  }

  @Test
  void theSettingsGiveSetsAndGetsTheirShares() {
    assertThat(MemcaslapLoad.settings(5))
        .isEqualTo("key\n20 20 1\nvalue\n100 100 1\ncmd\n0 0.05\n1 0.95\n");
  }
}
