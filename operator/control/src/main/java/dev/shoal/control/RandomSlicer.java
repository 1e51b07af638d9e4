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
 * Assigns slots to members by random slicing (Miranda et al., "Reliable and randomized data
 * distribution strategies for large scale storage systems", HiPC 2011). Members that have more than
 * an equal share give up the excess, and members that have less take it, so no slot moves that need
 * not.
 */
final class RandomSlicer {
  private final int viewNumber;
  private final SlotRange[] slots;

  /** How many more slots each active member should have, or fewer if negative. */
  private final Map<Integer, Integer> deficit = new LinkedHashMap<>();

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
    // When the slots do not divide evenly, the remainder goes to the members that already have the
    // most, so that fewer move.
    List<Integer> ids = new ArrayList<>(held.keySet());
    ids.sort(Comparator.comparing((Integer id) -> held.getOrDefault(id, 0)).reversed());
    for (int i = 0; i < ids.size(); i++) {
      int share = WireHashes.SLOTS / ids.size() + (i < WireHashes.SLOTS % ids.size() ? 1 : 0);
      deficit.put(ids.get(i), share - held.getOrDefault(ids.get(i), 0));
    }
  }

  /**
   * Gives the slots whose home is not among {@code present} to active members. Their old home is
   * gone, so nothing is handed over.
   */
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
   * Evens the slots out over the active members. Each slot that moves is handed over by its present
   * home.
   *
   * @param maxMoves how many slots one member may give or take, which can leave some for later
   *     views
   */
  static List<SlotRange> rebalance(View next, int maxMoves) {
    RandomSlicer slicer = new RandomSlicer(next);
    slicer.deficit.replaceAll((_, deficit) -> Math.clamp(deficit, -maxMoves, maxMoves));
    int wanted = slicer.deficit.values().stream().mapToInt(deficit -> Math.max(0, deficit)).sum();
    for (int slot = 0; slot < WireHashes.SLOTS && wanted > 0; slot++) {
      int home = slicer.slots[slot].getHome();
      int deficit = slicer.deficit.getOrDefault(home, -maxMoves);
      if (deficit < 0) {
        slicer.deficit.put(home, deficit + 1);
        slicer.move(slot, home);
        wanted--;
      }
    }
    return slicer.ranges();
  }

  private void move(int slot, int giver) {
    var taker =
        deficit.entrySet().stream().filter(entry -> entry.getValue() > 0).findFirst().orElseThrow();
    taker.setValue(taker.getValue() - 1);
    slots[slot] =
        SlotRange.newBuilder().setHome(taker.getKey()).setSince(viewNumber).setGiver(giver).build();
  }

  private List<SlotRange> ranges() {
    List<SlotRange> ranges = new ArrayList<>();
    int first = 0;
    for (int slot = 1; slot <= WireHashes.SLOTS; slot++) {
      if (slot == WireHashes.SLOTS || !haveSameAssignment(slots[slot], slots[first])) {
        ranges.add(slots[first].toBuilder().setFirst(first).setLast(slot - 1).build());
        first = slot;
      }
    }
    return ranges;
  }

  private static boolean haveSameAssignment(SlotRange a, SlotRange b) {
    return a.getHome() == b.getHome()
        && a.getSince() == b.getSince()
        && a.getGiver() == b.getGiver();
  }
}
