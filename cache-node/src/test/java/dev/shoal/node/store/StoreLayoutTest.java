package dev.shoal.node.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.memory.CuckooIndex;
import dev.shoal.memory.StoreGeometry;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.util.OptionalLong;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StoreLayoutTest {
  @ParameterizedTest
  @CsvSource({"20,1,", "20,64,", "700,2,", "700,2,1", "700,2,1500", "500000,1,", "500000,1,3"})
  void fitsItsMemoryWithRoomForItsItemsAndForTheLargestValue(
      long mebibytes, int cores, Long items) {
    long bytes = mebibytes << 20;

    StoreLayout layout =
        StoreLayout.of(bytes, cores, items == null ? OptionalLong.empty() : OptionalLong.of(items));

    assertThat(layout.totalBytes()).isLessThan(bytes + (1 << 20));
    assertThat(layout.capacityItems()).isGreaterThanOrEqualTo(layout.partitions());
    assertThat((long) layout.geometry().buckets() * CuckooIndex.BUCKET_CELLS * layout.partitions())
        .isGreaterThan(layout.capacityItems());
    assertThat(layout.geometry().partitionBytes())
        .isBetween(8 * CacheApiLimits.VALUE_BYTES, StoreGeometry.MAX_PARTITION_BYTES);
  }
}
