package dev.shoal.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.compatibility.StoreFileSample.SampleItem;
import dev.shoal.memory.CopyReader;
import dev.shoal.memory.CuckooIndex;
import dev.shoal.memory.Header;
import dev.shoal.memory.ItemFormat;
import dev.shoal.memory.KeyHash;
import dev.shoal.memory.StoreGeometry;
import dev.shoal.memory.StoreMemory;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * A client reads a node's memory whenever their {@link Header#FORMAT} is the same, whichever
 * releases they are of. So the layout may change only together with that number.
 */
class SharedMemoryLayoutTest {
  private static final String WAY_OUT =
      "The layout of shared memory has changed, so clients of another release would misread it."
          + " Undo the change, or raise Header.FORMAT and pin the new values in this test";

  private static final StoreGeometry GEOMETRY = new StoreGeometry(2, 300, 3);

  @ParameterizedTest
  @MethodSource(ReleaseBaseline.ALL)
  void aReleasedNodesMemoryIsReadWholeUnlessTheFormatIsNewer(ReleaseBaseline release)
      throws IOException {
    ByteBuffer bytes;
    try (InputStream in =
        new GZIPInputStream(Files.newInputStream(release.fixture(StoreFileSample.MEMORY)))) {
      bytes = ByteBuffer.wrap(in.readAllBytes()).order(ByteOrder.LITTLE_ENDIAN);
    }
    Header header = new Header(bytes);
    assertThat(List.of(header.incarnation(), header.format()))
        .as("The incarnation and the format must keep their places in every format. Move them back")
        .isEqualTo(List.of(bytes.getLong(0), bytes.getInt(8)));
    assertThat(Header.FORMAT)
        .as("Header.FORMAT may only rise, as a number must never stand for two layouts")
        .isGreaterThanOrEqualTo(header.format());
    if (Header.FORMAT > header.format()) {
      return;
    }

    assertThat(header.geometry().totalBytes()).as(WAY_OUT).isEqualTo(bytes.capacity());
    CopyReader reader =
        new CopyReader(memory(bytes, header.incarnation(), header.geometry(), header.secret()));
    StoreFileSample sample =
        PublicSurface.JSON.readValue(
            release.fixture(StoreFileSample.CONTENTS).toFile(), StoreFileSample.class);
    long afterTheLeases = sample.nanos() + Duration.ofHours(1).toNanos();
    assertThat(sample.items())
        .isNotEmpty()
        .filteredOn(
            item -> !reads(reader, item, sample.nanos()) || reads(reader, item, afterTheLeases))
        .extracting(SampleItem::key)
        .as(WAY_OUT + ". These keys of release %s are misread", release)
        .isEmpty();
  }

  /** This also covers what a reader of a resting file never meets, such as retirement counts. */
  @Test
  void everyFieldIsWrittenWhereItsFormatSays() {
    ByteBuffer bytes =
        ByteBuffer.allocate((int) GEOMETRY.totalBytes()).order(ByteOrder.LITTLE_ENDIAN);
    StoreMemory memory = memory(bytes, 0x11, GEOMETRY, 0x22);

    memory.header().publish(0x11, GEOMETRY, 0x22);
    memory.leases().extend(5, 0x33, 1);
    memory.index(1).retire(0x1abc);
    memory.index(1).setEntry(9, CuckooIndex.pack(0x8008, 0x1abc, 0x44));
    long shape = ItemFormat.shapeOf(6, 5000, 0x55, true, 0x66, 0x77);
    memory.items(1).writeHeader(0x8008, shape, 0x88, 0x66, 0x77);

    Map<Integer, String> words = new TreeMap<>();
    for (int offset = 0; offset < bytes.capacity(); offset += Long.BYTES) {
      if (bytes.getLong(offset) != 0) {
        words.put(offset, Long.toHexString(bytes.getLong(offset)));
      }
    }
    assertThat(words)
        .as(WAY_OUT)
        .containsOnly(
            entry(0, "11"), // incarnation
            entry(8, "200000001"), // partitions, and the format that these values belong to
            entry(16, "30000012c"), // pages and buckets
            entry(24, "22"), // secret
            entry(16_464, "33"), // lease deadline
            entry(16_472, "1"), // lease term
            entry(169_440, "1"), // retirement count
            entry(172_104, "2003abc000044"), // index entry
            entry(196_616, "e000005500c01388"), // item shape
            entry(196_624, "88"), // item version
            entry(196_632, "7700000066")); // item expiry and flags
  }

  @Test
  void aKeyIsLookedForWhereItsFormatSays() {
    ByteBuffer bytes = ByteBuffer.allocate((int) GEOMETRY.totalBytes());
    long hash = 0xf07ef77bfef4a824L;
    CuckooIndex index = memory(bytes, 0x11, GEOMETRY, 0x22).index(1);
    int tag = CuckooIndex.tagOf(index.scramble(hash));
    int bucket = index.firstBucket(index.scramble(hash));

    assertThat(List.of(GEOMETRY.partitionOf(hash), tag, bucket, index.otherBucket(bucket, tag)))
        .as(WAY_OUT)
        .containsExactly(1, 2606, 121, 57);
  }

  private static StoreMemory memory(
      ByteBuffer bytes, long incarnation, StoreGeometry geometry, long secret) {
    return new StoreMemory(
        (offset, length) -> bytes.slice((int) offset, length), incarnation, geometry, secret);
  }

  private static boolean reads(CopyReader reader, SampleItem item, long nanos) {
    byte[] key = item.key().getBytes(UTF_8);
    if (!reader.find(KeyHash.of(key, 0, key.length), key, 0, key.length)) {
      return false;
    }
    byte[] value = new byte[reader.valueLength()];
    return reader.copyValue(value, 0, nanos, /* epochSecond= */ 0)
        && Arrays.equals(value, item.value())
        && reader.flags() == item.flags()
        && reader.expiresAt() == item.expiresAt();
  }
}
