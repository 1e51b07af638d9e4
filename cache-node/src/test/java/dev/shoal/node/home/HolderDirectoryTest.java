package dev.shoal.node.home;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.memory.StoreGeometry;
import dev.shoal.node.home.HolderDirectory.Registration;
import dev.shoal.node.store.PagePool;
import dev.shoal.protocol.hashing.WireHashes;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HolderDirectoryTest {
  private static final int PAGES = 1000;
  private static final int[] HOLDERS = {1, 2, 4094, 4095, 70_000};

  private final PagePool pages =
      new PagePool(
          ByteBuffer.allocate((PAGES + 1) * StoreGeometry.PAGE_BYTES)
              .order(ByteOrder.LITTLE_ENDIAN),
          StoreGeometry.PAGE_BYTES);

  @ParameterizedTest
  @ValueSource(ints = {32, 3000})
  void listsByKeyAndBySlotWhatAPlainMapWould(int capacity) {
    HolderDirectory directory = new HolderDirectory(pages, capacity, 42);
    SplittableRandom random = new SplittableRandom(capacity);
    Map<Long, List<Integer>> model = new HashMap<>();
    for (int step = 1; step <= 60_000; step++) {
      int slot = 2047 + random.nextInt(2);
      long hash =
          WireHashes.firstInSlot(slot) + (WireHashes.mix(random.nextInt(capacity / 2)) >>> 12);
      Integer holder = HOLDERS[random.nextInt(HOLDERS.length)];
      List<Integer> holders = model.computeIfAbsent(hash, none -> new ArrayList<>());
      boolean shrinking = step / 15_000 % 2 == 1;
      if (directory.isFullFor(hash)) {
        assertThat(model.values().stream().mapToInt(List::size).sum()).isEqualTo(capacity);
        long victim = directory.victimFor(hash);
        directory.removeAll(victim);
        assertThat(model.get(victim)).isNotEmpty();
        model.get(victim).clear();
      } else if (holders.removeIf(holder::equals)) {
        directory.drop(hash, holder, step);
      } else if (!shrinking) {
        holders.add(holder);
        directory.add(new Registration(hash, versionOf(hash), holder, step));
        if (step % 3 == 0) {
          assertThat(directory.makeFirst(hash, holder)).isEqualTo(holders.getFirst());
          Collections.swap(holders, 0, holders.size() - 1);
        }
      }
      assertThat(List.copyOf(directory.holders(hash))).isEqualTo(holders);
      assertThat(directory.versionOf(hash)).isEqualTo(holders.isEmpty() ? 0 : versionOf(hash));
      if (step % 1000 == 0) {
        Map<Long, List<Integer>> listed = new HashMap<>();
        for (Registration copy : directory.in(slot)) {
          listed.computeIfAbsent(copy.hash(), none -> new ArrayList<>()).add(copy.holder());
        }
        Map<Long, List<Integer>> expected = new HashMap<>(model);
        expected
            .keySet()
            .removeIf(key -> WireHashes.slotOf(key) != slot || model.get(key).isEmpty());
        assertThat(listed).isEqualTo(expected);
      }
    }
    directory.clear(2047);
    directory.clear(2048);
    assertThat(pages.free()).isEqualTo(PAGES);
  }

  @Test
  void onlyADropFromAfterTheLatestRegistrationCounts() {
    HolderDirectory directory = new HolderDirectory(pages, 10, 42);
    directory.add(new Registration(1, 7, 2, 10));
    directory.add(new Registration(1, 7, 2, 8));

    directory.drop(1, 2, 9);
    assertThat(List.copyOf(directory.holders(1))).containsExactly(2);

    directory.drop(1, 2, 11);
    assertThat(directory.versionOf(1)).isZero();
  }

  @Test
  void aSlotThatIsHandedOverStillIgnoresALateDrop() {
    HolderDirectory giver = new HolderDirectory(pages, 10, 42);
    HolderDirectory taker = new HolderDirectory(pages, 10, 43);
    giver.add(new Registration(1, 7, 2, 10));

    giver.in(0).forEach(taker::add);
    taker.drop(1, 2, 9);

    assertThat(taker.versionOf(1)).isEqualTo(7);
  }

  @Test
  void itTakesHalfThePagesAtMostAndAboutElevenBytesACopy() {
    HolderDirectory directory = new HolderDirectory(pages, Integer.MAX_VALUE, 42);
    int copies = 0;
    for (long hash = 1; !directory.isFullFor(hash); hash = WireHashes.mix(copies) >>> 7) {
      directory.add(new Registration(hash, (5L << 40) + copies++ / 32, 1, 1));
    }

    assertThat(pages.free()).isBetween(PAGES / 2 - 2, PAGES / 2);
    assertThat(PAGES / 2 * StoreGeometry.PAGE_BYTES / copies).isLessThan(14);
  }

  private static long versionOf(long hash) {
    return (WireHashes.mix(hash) >>> (1 + (hash & 31))) + 1;
  }
}
