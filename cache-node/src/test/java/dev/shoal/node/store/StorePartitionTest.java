package dev.shoal.node.store;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.Value;
import dev.shoal.node.eviction.HitDensityPolicy;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.limits.CacheApiLimits;
import dev.shoal.protocol.pod.NodeMemoryBudget;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StorePartitionTest {
  private static final ClockReading NOW = new ClockReading(0, 1000);

  private final HitDensityPolicy policy = new HitDensityPolicy("a");
  private NodeStore store;
  private StorePartition partition;

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void holdsExactlyWhatWasPutAndNeitherRemovedNorReportedEvicted(long seed) {
    open(2 << 20, OptionalLong.empty());
    SplittableRandom random = new SplittableRandom(seed);
    Map<Long, ObjectCopy> model = new HashMap<>();
    for (int step = 1; step <= 30_000; step++) {
      int id = random.nextInt(8000);
      if (random.nextInt(10) == 0) {
        partition.remove(hash(id));
        model.remove(hash(id));
      } else {
        ObjectCopy copy = copy(id, random.nextInt(random.nextInt(50) == 0 ? 20_000 : 200), step);
        assertThat(put(id, copy, model::remove)).isTrue();
        model.put(hash(id), copy);
      }
      int probe = random.nextInt(8000);
      assertThat(read(probe)).isEqualTo(model.get(hash(probe)));
      assertThat(partition.inspect(hash(probe), NOW)).isEqualTo(model.get(hash(probe)));
    }
    Set<Long> scanned = new HashSet<>();
    assertThat(partition.scan(0, Integer.MAX_VALUE, scanned::add)).isZero();
    assertThat(scanned).isEqualTo(model.keySet()).hasSize((int) partition.items());
  }

  @Test
  void keepsToItsCapacityInItemsAndEvictsWhatIsLeastRead() {
    open(1 << 20, OptionalLong.of(100));
    for (int id = 0; id < 5000; id++) {
      put(id, copy(id, 10, 1), evicted -> {});

      if (id >= 20) {
        assertThat(read(id % 20)).isNotNull();
      }
    }

    assertThat(partition.items()).isEqualTo(100);
  }

  @Test
  void overwritingEvictsNothingWhileThereIsRoom() {
    open(1 << 20, OptionalLong.empty());
    SplittableRandom random = new SplittableRandom(1);
    int items = (int) (partition.capacityBytes() * 0.95 / footprint(400));
    Set<Long> evicted = new HashSet<>();

    for (int step = 0; step < 20 * items; step++) {
      int id = step < items ? step : random.nextInt(items / 10);
      put(id, copy(id, 400, 1), evicted::add);
    }

    assertThat(evicted).isEmpty();
  }

  @Test
  @Tag("C21")
  void memoryFollowsTheMixOfSizes() {
    open(8 << 20, OptionalLong.empty());
    int id = 0;
    for (int size : new int[] {200, 50_000, 200}) {
      int fit = (int) (partition.capacityBytes() / footprint(size));
      int first = id;
      for (; id < first + 6 * fit; id++) {
        put(id, copy(id, size, 1), evicted -> {});
        if (id % 16 == 0) {
          policy.fit(store.usage());
        }
      }
      int held = 0;
      for (int i = first; i < id; i++) {
        held += partition.versionOf(hash(i)) == 0 ? 0 : 1;
      }
      assertThat(held).as("items of %d bytes", size).isGreaterThan(fit * 85 / 100);
    }
  }

  @Test
  void theSmallestNodeTakesTheLargestValueOverAndOver() {
    open(NodeMemoryBudget.of(NodeMemoryBudget.MIN_BYTES).cacheBytes(), OptionalLong.empty());
    for (int id = 0; id < 40; id++) {
      ObjectCopy largest = copy(id, CacheApiLimits.VALUE_BYTES, 1);

      assertThat(put(id, largest, evicted -> {})).isTrue();
      assertThat(read(id)).isEqualTo(largest);
    }
  }

  @Test
  void aCopyIsNotServedForAnotherKeyWithItsHash() {
    open(1 << 20, OptionalLong.empty());
    put(1, copy(1, 10, 1), evicted -> {});

    assertThat(partition.read(hash(1), key(2), NOW)).isNull();
  }

  @Test
  void aLapsedLeaseEndsItsCopiesEvenOnceItIsExtended() {
    open(1 << 20, OptionalLong.empty());
    put(1, copy(1, 10, 1), evicted -> {});
    int slot = WireHashes.slotOf(hash(1));

    store.leases().extend(slot, 200, 99);
    assertThat(partition.read(hash(1), key(1), new ClockReading(199, 0))).isNotNull();
    assertThat(partition.read(hash(1), key(1), new ClockReading(200, 0))).isNull();
    store.leases().extend(slot, 300, 200);
    assertThat(partition.read(hash(1), key(1), new ClockReading(201, 0))).isNull();
  }

  @Test
  @Tag("C20")
  void aReaderNeverSeesTornBytesWhileMemoryIsReused() {
    open(256 << 10, OptionalLong.empty());
    CompletableFuture<Void> writer =
        CompletableFuture.runAsync(
            () -> {
              for (int version = 1; version < 150_000; version++) {
                int id = version % 16;
                put(id, copy(id, sizeOf(version), version), evicted -> {});
              }
            },
            task -> new Thread(task).start());
    long hits = 0;
    for (int id = 0; !writer.isDone() || hits == 0; id = (id + 1) % 16) {
      ObjectCopy seen = read(id);
      if (seen != null) {
        hits++;
        assertThat(seen.equals(copy(id, sizeOf(seen.version()), seen.version()))).isTrue();
      }
    }
    writer.join();
  }

  @Test
  void expiredCopiesGiveBackTheirPagesWithoutBeingAskedFor() {
    open(4 << 20, OptionalLong.empty());
    int free = partition.pages().free();
    for (int id = 0; id < 10_000; id++) {
      Value value = copy(id, 100, 1).value().toBuilder().setExpiresAt(2000 + id % 2).build();
      put(id, new ObjectCopy(key(id), value, 1), evicted -> {});
    }

    assertThat(sweepAt(1999)).isEmpty();
    assertThat(sweepAt(2000)).hasSize(5000).contains(hash(0));
    assertThat(sweepAt(2001)).hasSize(5000).contains(hash(1));
    assertThat(partition.pages().free()).isEqualTo(free);
  }

  @Test
  void copiesFromBeforeALapseAreSweptAway() {
    open(1 << 20, OptionalLong.empty());
    put(1, copy(1, 10, 1), evicted -> {});
    put(2, copy(2, 10, 1), evicted -> {});
    assertThat(sweepAt(0)).isEmpty();

    store.leases().extend(WireHashes.slotOf(hash(1)), 300, 200);

    assertThat(sweepAt(0)).containsExactly(hash(1));
  }

  @Test
  void tinyItemsFillTheIndexAlmostWithoutLoss() {
    open(8 << 20, OptionalLong.empty());
    Set<Long> evicted = new HashSet<>();
    for (int id = 0; id < partition.capacityItems(); id++) {
      put(id, copy(id, 1, 1), evicted::add);
    }

    assertThat(evicted).hasSizeLessThan((int) partition.capacityItems() / 1000);
    assertThat(IntStream.range(0, (int) partition.capacityItems()))
        .allMatch(id -> (read(id) == null) == evicted.contains(hash(id)));
  }

  private Set<Long> sweepAt(long epochSecond) {
    Set<Long> removed = new HashSet<>();
    for (int tick = 0; tick < 20; tick++) {
      partition.sweep(new ClockReading(0, epochSecond), removed::add);
    }
    return removed;
  }

  private static int footprint(int size) {
    return copy(0, size, 1).bytes() + StorePartition.OVERHEAD_BYTES;
  }

  private static int sizeOf(long version) {
    return 500 + (int) (version * 7919 % 6000);
  }

  private void open(long bytes, OptionalLong items) {
    StoreLayout layout = StoreLayout.of(bytes, 1, items);
    assertThat(layout.partitions()).isOne();
    store = NodeStore.inProcess(layout, policy, 42);
    policy.fit(store.usage());
    partition = store.partition(0);
    for (int slot = 0; slot < WireHashes.SLOTS; slot++) {
      store.leases().extend(slot, 100, 0);
    }
  }

  private boolean put(int id, ObjectCopy copy, LongConsumer evicted) {
    int term = store.leases().term(WireHashes.slotOf(hash(id)));
    return partition.put(hash(id), copy, term, false, NOW, evicted);
  }

  private ObjectCopy read(int id) {
    return partition.read(hash(id), key(id), NOW);
  }

  private static ObjectCopy copy(int id, int size, long version) {
    byte[] data = new byte[size];
    Arrays.fill(data, (byte) (version * 31 + id));
    Value value = Value.newBuilder().setData(ByteString.copyFrom(data)).setFlags(id).build();
    return new ObjectCopy(key(id), value, version);
  }

  private static ByteString key(int id) {
    return ByteString.copyFromUtf8("key:" + (1_000_000 + id));
  }

  private static long hash(int id) {
    return WireHashes.ofKey(key(id));
  }
}
