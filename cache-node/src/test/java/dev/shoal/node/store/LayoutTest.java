package dev.shoal.node.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.memory.Geometry;
import dev.shoal.memory.Index;
import dev.shoal.protocol.cache.Limits;
import java.util.OptionalLong;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LayoutTest {
  @ParameterizedTest
  @CsvSource({"20,1,", "20,64,", "700,2,", "700,2,1", "700,2,1500", "500000,1,", "500000,1,3"})
  void fitsItsMemoryWithRoomForItsItemsAndForTheLargestValue(
      long mebibytes, int cores, Long items) {
    long bytes = mebibytes << 20;

    Layout layout =
        Layout.of(bytes, cores, items == null ? OptionalLong.empty() : OptionalLong.of(items));

    assertThat(layout.totalBytes()).isLessThan(bytes + (1 << 20));
    assertThat(layout.capacityItems()).isGreaterThanOrEqualTo(layout.partitions());
    assertThat((long) layout.geometry().buckets() * Index.BUCKET_CELLS * layout.partitions())
        .isGreaterThan(layout.capacityItems());
    assertThat(layout.geometry().partitionBytes())
        .isBetween(8 * Limits.VALUE_BYTES, Geometry.MOST_PARTITION_BYTES);
  }
}
