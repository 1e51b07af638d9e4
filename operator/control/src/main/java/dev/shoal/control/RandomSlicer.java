package dev.shoal.control;

import dev.shoal.fleet.v1.SlotRange;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.ViewQueries;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Random slicing: members over their share cut off the excess, and members under it take the
 * pieces. No slot moves that need not.
 */
final class RandomSlicer {
  private final int viewNumber;
  private final SlotRange[] slots;

  /** How many more slots each active member should have, or fewer if negative. */
  private final Map<Integer, Integer> room = new LinkedHashMap<>();

  /** Starts from the slots of {@code next}, which already has its new number and members. */
  private RandomSlicer(View next) {
    viewNumber = next.getNumber();
    slots = ViewQueries.bySlot(next);
    Map<Integer, Integer> held = new LinkedHashMap<>();
    ViewQueries.active(next).forEach(member -> held.put(member.getId(), 0));
    for (SlotRange range : next.getSlotsList()) {
      int size = range.getLast() - range.getFirst() + 1;
      held.computeIfPresent(range.getHome(), (id, count) -> count + size);
    }
    // The odd slots go to those that already hold the most.
    List<Integer> ids = new ArrayList<>(held.keySet());
    ids.sort(Comparator.comparing((Integer id) -> held.getOrDefault(id, 0)).reversed());
    for (int i = 0; i < ids.size(); i++) {
      int share = WireHashes.SLOTS / ids.size() + (i < WireHashes.SLOTS % ids.size() ? 1 : 0);
      room.put(ids.get(i), share - held.getOrDefault(ids.get(i), 0));
    }
  }

  /** Gives the slots whose home is not among {@code present} to active members, with no giver. */
  static List<SlotRange> adoptOrphans(View next, Set<Integer> present) {
    RandomSlicer slicer = new RandomSlicer(next);
    for (int slot = 0; slot < WireHashes.SLOTS; slot++) {
      if (!present.contains(slicer.slots[slot].getHome())) {
        slicer.move(slot, ViewQueries.NOBODY);
      }
    }
    return slicer.ranges();
  }

  /**
   * Evens the slots out over the active members, each to be handed over by its present home.
   *
   * @param most how many slots one member may give or take, which can leave some for later views
   */
  static List<SlotRange> rebalance(View next, int most) {
    RandomSlicer slicer = new RandomSlicer(next);
    slicer.room.replaceAll((_, room) -> Math.clamp(room, -most, most));
    int wanted = slicer.room.values().stream().mapToInt(room -> Math.max(0, room)).sum();
    for (int slot = 0; slot < WireHashes.SLOTS && wanted > 0; slot++) {
      int home = slicer.slots[slot].getHome();
      int room = slicer.room.getOrDefault(home, -most);
      if (room < 0) {
        slicer.room.put(home, room + 1);
        slicer.move(slot, home);
        wanted--;
      }
    }
    return slicer.ranges();
  }

  private void move(int slot, int giver) {
    var taker =
        room.entrySet().stream().filter(entry -> entry.getValue() > 0).findFirst().orElseThrow();
    taker.setValue(taker.getValue() - 1);
    slots[slot] =
        SlotRange.newBuilder().setHome(taker.getKey()).setSince(viewNumber).setGiver(giver).build();
  }

  private List<SlotRange> ranges() {
    List<SlotRange> ranges = new ArrayList<>();
    int first = 0;
    for (int slot = 1; slot <= WireHashes.SLOTS; slot++) {
      if (slot == WireHashes.SLOTS || !haveOneHistory(slots[slot], slots[first])) {
        ranges.add(slots[first].toBuilder().setFirst(first).setLast(slot - 1).build());
        first = slot;
      }
    }
    return ranges;
  }

  private static boolean haveOneHistory(SlotRange a, SlotRange b) {
    return a.getHome() == b.getHome()
        && a.getSince() == b.getSince()
        && a.getGiver() == b.getGiver();
  }
}
