package dev.shoal.node.store;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import com.sun.management.ThreadMXBean;
import dev.shoal.cache.v1.Value;
import dev.shoal.memory.CopyReader;
import dev.shoal.memory.Header;
import dev.shoal.memory.StoreMemory;
import dev.shoal.node.eviction.HitDensityPolicy;
import dev.shoal.protocol.hashing.WireHashes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.OptionalLong;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The store as another process sees it. */
class StoreFileTest {
  private static final ClockReading NOW = new ClockReading(0, 0);
  private static final StoreLayout SMALL = StoreLayout.of(320 << 10, 1, OptionalLong.empty());
  private static final int KEYS = 48;

  @TempDir Path directory;

  /** Reads until enough reads have succeeded, and enough have been disturbed by the writer. */
  static final class OtherProcess {
    @SuppressWarnings("ThreadPriorityCheck")
    static void main(String[] arguments) throws IOException {
      CopyReader reader = new CopyReader(map(Path.of(arguments[0])));
      byte[] data = new byte[2 << 20];
      long whole = 0;
      long disturbed = 0;
      for (int id = 0; whole < 300_000 || disturbed < 20; id = (id + 1) % KEYS) {
        byte[] key = key(id);
        if (reader.find(WireHashes.ofKey(key), key, 0, key.length)) {
          // This is the worst point at which a reader can be descheduled.
          if (whole % 4096 == 0) {
            Thread.yield();
          }
          if (reader.copyValue(data, 0, 0, 0)) {
            byte[] expected = data(id, reader.version());
            if (reader.flags() != id
                || !Arrays.equals(data, 0, reader.valueLength(), expected, 0, expected.length)) {
              throw new AssertionError("torn or foreign bytes under key " + id);
            }
            whole++;
          } else {
            disturbed++;
          }
        }
      }
    }
  }

  @Test
  @Tag("C20")
  void anotherProcessNeverSeesTornOrForeignBytesWhileMemoryIsReused() throws IOException {
    try (StoreFile file = StoreFile.open(directory, SMALL.geometry())) {
      NodeStore store = storeOn(file, SMALL, 1);
      Path log = directory.resolve("log");
      Process reader =
          new ProcessBuilder(
                  Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                  "-cp",
                  System.getProperty("java.class.path"),
                  OtherProcess.class.getName(),
                  file.path().toString())
              .redirectErrorStream(true)
              .redirectOutput(log.toFile())
              .start();
      try {
        SplittableRandom random = new SplittableRandom(1);
        for (long version = 1; reader.isAlive(); version++) {
          put(store, random.nextInt(KEYS), version);
        }
      } finally {
        reader.destroyForcibly();
      }

      assertThat(reader.exitValue()).as(Files.readString(log)).isZero();
    }
  }

  @Test
  void aRestartTakesOverTheFileAndEndsEveryEarlierMappingsReads() throws IOException {
    StoreLayout larger = StoreLayout.of(2 << 20, 1, OptionalLong.empty());
    StoreFile first = StoreFile.open(directory, larger.geometry());
    put(storeOn(first, larger, 1), 7, 1);
    CopyReader old = new CopyReader(map(first.path()));
    assertThat(reads(old, key(7), new byte[1 << 20])).isTrue();
    first.close();

    try (StoreFile second = StoreFile.open(directory, SMALL.geometry())) {
      NodeStore store = storeOn(second, SMALL, 2);
      CopyReader current = new CopyReader(map(second.path()));
      assertThat(reads(current, key(7), new byte[1 << 20])).isFalse();
      put(store, 7, 2);

      assertThat(reads(current, key(7), new byte[1 << 20])).isTrue();
      assertThat(reads(old, key(7), new byte[2 << 20])).isFalse();
      assertThat(second.path()).hasSize(larger.totalBytes());
    }
  }

  @Test
  void anEarlierMappingIsRefusedEvenWhereTheNewNodeHasLaidEverythingOutTheSame()
      throws IOException {
    CopyReader old;
    try (StoreFile first = StoreFile.open(directory, SMALL.geometry())) {
      storeOn(first, SMALL, 1);
      old = new CopyReader(map(first.path()));
    }
    try (StoreFile second = StoreFile.open(directory, SMALL.geometry())) {
      put(storeOn(second, SMALL, 2), 7, 1);

      assertThat(reads(old, key(7), new byte[1 << 20])).isFalse();
    }
  }

  @Test
  void twoNodesCannotShareAFolder() throws IOException {
    try (var _ = StoreFile.open(directory, SMALL.geometry())) {
      assertThatThrownBy(() -> StoreFile.open(directory, SMALL.geometry()))
          .hasMessageContaining("another node is using");
    }
  }

  @Test
  void aReaderStaysInBoundsWhateverThePagesHold() throws IOException {
    try (StoreFile file = StoreFile.open(directory, SMALL.geometry())) {
      NodeStore store = storeOn(file, SMALL, 1);
      CopyReader reader = new CopyReader(map(file.path()));
      for (int id = 0; id < KEYS; id++) {
        put(store, id, id + 1);
      }
      SplittableRandom random = new SplittableRandom(1);
      ByteBuffer bytes = file.partition(0).asByteBuffer();
      byte[] data = new byte[2 << 20];
      int valid = 0;
      for (int round = 0; round < 100_000; round++) {
        bytes.putInt(random.nextInt(bytes.capacity() - 4), random.nextInt());
        byte[] key = key(round % KEYS);
        reader.prefetch(new long[] {WireHashes.ofKey(key)}, 1);
        valid += reads(reader, key, data) ? 1 : 0;
      }

      assertThat(valid).isBetween(1, 99_999);
    }
  }

  @Test
  void readingAllocatesNothing() throws IOException {
    try (StoreFile file = StoreFile.open(directory, SMALL.geometry())) {
      NodeStore store = storeOn(file, SMALL, 1);
      put(store, 7, 1);
      CopyReader reader = store.newReader().copies();
      byte[] key = key(7);
      byte[] data = new byte[1 << 20];
      ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
      assertThat(reads(reader, key, data)).isTrue();

      long before = threads.getCurrentThreadAllocatedBytes();
      for (int i = 0; i < 100_000; i++) {
        reads(reader, key, data);
      }

      assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(100_000);
    }
  }

  private static boolean reads(CopyReader reader, byte[] key, byte[] data) {
    return reader.find(WireHashes.ofKey(key), key, 0, key.length)
        && reader.copyValue(data, 0, 0, 0);
  }

  private static NodeStore storeOn(StoreFile file, StoreLayout layout, long incarnation) {
    file.clear(0);
    NodeStore store =
        new NodeStore(file.memory(), layout, new HitDensityPolicy("a"), incarnation, 42);
    for (int slot = 0; slot < WireHashes.SLOTS; slot++) {
      store.leases().extend(slot, 100, 0);
    }
    return store;
  }

  private static void put(NodeStore store, int id, long version) {
    long hash = WireHashes.ofKey(key(id));
    Value value =
        Value.newBuilder().setData(ByteString.copyFrom(data(id, version))).setFlags(id).build();
    int term = store.leases().term(WireHashes.slotOf(hash));
    store
        .partition(0)
        .put(
            hash,
            new ObjectCopy(ByteString.copyFrom(key(id)), value, version),
            term,
            false,
            NOW,
            gone -> {});
  }

  private static StoreMemory map(Path file) throws IOException {
    try (FileChannel channel = FileChannel.open(file)) {
      StoreMemory.Mapper mapper =
          (offset, bytes) -> {
            try {
              return channel.map(FileChannel.MapMode.READ_ONLY, offset, bytes);
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          };
      Header header = new Header(mapper.map(0, Header.BYTES));
      return new StoreMemory(mapper, header.incarnation(), header.geometry(), header.secret());
    }
  }

  private static byte[] key(int id) {
    return ("key:" + id).getBytes(US_ASCII);
  }

  /** A few sizes, so that chunks are reused at once, with and without pieces. */
  private static byte[] data(int id, long version) {
    byte[] data = new byte[900 + (int) (version * 7919 % 5) * 2036];
    Arrays.fill(data, (byte) (version * 31 + id));
    return data;
  }
}
