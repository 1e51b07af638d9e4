package dev.shoal.node.home;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.node.home.Directory.Registration;
import dev.shoal.node.store.Layout;
import dev.shoal.protocol.hashing.Hashes;
import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DirectoryTest {
  private static final int CAPACITY = 32;

  private final Directory directory =
      new Directory(Arena.ofAuto().allocate(CAPACITY * Layout.DIRECTORY_BYTES_PER_COPY, 8), 42);

  @Test
  void listsByKeyAndBySlotWhatAPlainListWould() {
    SplittableRandom random = new SplittableRandom(1);
    List<Registration> model = new ArrayList<>();
    for (int step = 1; step <= 20_000; step++) {
      int slot = random.nextInt(3);
      long hash = Hashes.firstInSlot(slot) + random.nextInt(1, 8);
      int holder = random.nextInt(1, 5);
      int draw = random.nextInt(100);
      if (!directory.hasRoomIn(slot)) {
        assertThat(model).hasSize(CAPACITY);
        long victim = directory.victimFor(slot);
        directory.removeAll(victim);
        assertThat(model.removeIf(it -> it.hash() == victim)).isTrue();
      } else if (draw == 0) {
        directory.clear(slot);
        model.removeIf(it -> Hashes.slotOf(it.hash()) == slot);
      } else if (model.removeIf(it -> it.hash() == hash && it.holder() == holder)) {
        directory.drop(hash, holder, step);
      } else {
        model.add(new Registration(hash, 7, holder, step));
        directory.add(model.getLast());
      }
      assertThat(directory.in(slot))
          .isEqualTo(model.stream().filter(it -> Hashes.slotOf(it.hash()) == slot).toList());
      assertThat(List.copyOf(directory.holders(hash)))
          .isEqualTo(
              model.stream().filter(it -> it.hash() == hash).map(Registration::holder).toList());
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {10, (1L << 40) - 1, 1L << 40, (5L << 40) + 1})
  void onlyADropFromAfterTheLatestRegistrationCountsHoweverHighGenerationsGo(long generation) {
    directory.add(new Registration(1, 7, 2, generation));
    directory.add(new Registration(1, 7, 2, generation - 2));

    directory.drop(1, 2, generation - 1);
    assertThat(List.copyOf(directory.holders(1))).containsExactly(2);

    directory.drop(1, 2, generation + 1);
    assertThat(directory.versionOf(1)).isZero();
  }
}
