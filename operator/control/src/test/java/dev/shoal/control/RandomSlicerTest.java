package dev.shoal.control;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.SlotRange;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.ViewQueries;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class RandomSlicerTest {
  @Test
  void everyChangeOfMembersEvensTheSharesAndMovesNoSlotThatNeedNot() {
    SplittableRandom random = new SplittableRandom(1);
    Set<Integer> ids = new TreeSet<>(Set.of(1));
    View view = withMembers(View.getDefaultInstance(), ids);
    view = withSlots(view, RandomSlicer.adoptOrphans(view, ids));
    for (int step = 0; step < 200; step++) {
      int id = random.nextInt(2, 40);
      if (!ids.remove(id)) {
        ids.add(id);
      }
      View draft = withMembers(view, ids);
      View next = withSlots(draft, RandomSlicer.rebalance(draft, WireHashes.SLOTS));

      Map<Integer, Long> before = shares(view);
      Map<Integer, Long> after = shares(next);
      long gained =
          ids.stream()
              .mapToLong(it -> Math.max(0, after.get(it) - before.getOrDefault(it, 0L)))
              .sum();
      long share = WireHashes.SLOTS / ids.size();
      assertThat(after).containsOnlyKeys(ids);
      assertThat(after.values()).allMatch(count -> count == share || count == share + 1);
      assertThat(movedSlots(view, next)).isEqualTo(gained).isLessThanOrEqualTo(share + 1);
      assertThat(new ViewPublisher(new NodeStatusTable(), new NodeStatusTable()).isBalanced(next))
          .isTrue();
      view = next;
    }
  }

  @Test
  void smallStepsComeToEvenSharesAndNoMemberGivesOrTakesMoreInOne() {
    View view = withMembers(View.getDefaultInstance(), Set.of(1, 2, 3));
    view = withSlots(view, RandomSlicer.adoptOrphans(view, Set.of(1, 2, 3)));
    Set<Integer> ids = Set.of(3, 4, 5, 6);
    long moved = 0;

    for (int step = 0; step < 20; step++) {
      View draft = withMembers(view, ids);
      View next = withSlots(draft, RandomSlicer.rebalance(draft, 100));
      Map<Integer, Long> change = new TreeMap<>(shares(next));
      shares(view).forEach((id, count) -> change.merge(id, -count, Long::sum));
      assertThat(change.values()).allMatch(slots -> Math.abs(slots) <= 100);
      moved += movedSlots(view, next);
      view = next;
    }

    assertThat(shares(view))
        .containsOnlyKeys(ids)
        .allSatisfy((_, n) -> assertThat(n).isEqualTo(1024));
    assertThat(moved).isEqualTo(3 * 1024);
  }

  /** Also checks that each names its giver. */
  private static long movedSlots(View before, View after) {
    SlotRange[] old = ViewQueries.bySlot(before);
    SlotRange[] next = ViewQueries.bySlot(after);
    long moved = 0;
    for (int slot = 0; slot < WireHashes.SLOTS; slot++) {
      boolean changed = next[slot].getHome() != old[slot].getHome();
      moved += changed ? 1 : 0;
      if (next[slot].getSince() != (changed ? after.getNumber() : old[slot].getSince())
          || next[slot].getGiver() != (changed ? old[slot].getHome() : old[slot].getGiver())) {
        throw new AssertionError("slot " + slot + " went from " + old[slot] + " to " + next[slot]);
      }
    }
    return moved;
  }

  private static Map<Integer, Long> shares(View view) {
    return Arrays.stream(ViewQueries.bySlot(view))
        .collect(Collectors.groupingBy(SlotRange::getHome, Collectors.counting()));
  }

  private static View withMembers(View view, Set<Integer> ids) {
    View.Builder next = view.toBuilder().setNumber(view.getNumber() + 1).clearMembers();
    ids.forEach(id -> next.addMembers(Member.newBuilder().setId(id)));
    return next.build();
  }

  private static View withSlots(View view, List<SlotRange> slots) {
    return view.toBuilder().clearSlots().addAllSlots(slots).build();
  }
}
