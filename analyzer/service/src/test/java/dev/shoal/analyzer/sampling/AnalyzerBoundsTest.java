package dev.shoal.analyzer.sampling;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.protocol.routing.GroupTable;
import org.junit.jupiter.api.Test;

class AnalyzerBoundsTest {
  @Test
  void theBoundsGrowWithTheHeapUpToWhatASidecarHolds() {
    AnalyzerBounds small = AnalyzerBounds.ofHeap(186L << 20);
    AnalyzerBounds huge = AnalyzerBounds.ofHeap(15L << 30);

    assertThat(AnalyzerBounds.ofHeap(310L << 20)).isEqualTo(AnalyzerBounds.DEFAULT);
    assertThat(small.groupEntries())
        .isBetween(1_000_000, AnalyzerBounds.DEFAULT.groupEntries() / 2);
    assertThat(small.samples().objects())
        .isLessThan(AnalyzerBounds.DEFAULT.samples().objects() / 2);
    assertThat(huge.groupEntries()).isEqualTo(GroupTable.MAX_ENTRIES);
    assertThat(huge.objectLabels()).isGreaterThan(500_000_000);
  }
}
