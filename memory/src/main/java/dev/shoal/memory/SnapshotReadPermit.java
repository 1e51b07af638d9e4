package dev.shoal.memory;

import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Says which of a node's items one transaction may read from shared memory, with no call.
 *
 * <p>The node lists a home only if the transaction's entry for that home is fixed, and the node's
 * store already reflects every commit of that home up to the entry. From then on the store can only
 * lose such an item or replace it with a later version. So if the snapshot covers the item that a
 * reader finds, no newer version of that key is in the snapshot. A permit therefore never expires,
 * although after a purge or a new epoch the node itself would abort the transaction. Reading a
 * covered item also adds nothing to the snapshot, so the node need not hear of the read.
 *
 * @param epoch the epoch of the transaction's snapshot
 * @param clock the snapshot's position for each home
 * @param runs the runs of news under which the node caches the listed homes' versions
 * @param homeSlots the node's own slots, or none if the node itself is not listed
 * @param purgedThrough an item in those slots whose version is not above this may have been purged,
 *     which only the node can tell
 */
public record SnapshotReadPermit(
    int epoch,
    Map<Integer, Long> clock,
    Set<Long> runs,
    List<SlotTenure> homeSlots,
    long purgedThrough) {

  /** Allows no read. */
  public static final SnapshotReadPermit NONE =
      new SnapshotReadPermit(0, Map.of(), Set.of(), List.of(), 0);

  /**
   * A range of slots, with the epoch since which the node has been their home. An older item may
   * have been overwritten on another home.
   */
  public record SlotTenure(int first, int last, int since) {}

  public boolean allowsAnyRead() {
    return !runs.isEmpty() || !homeSlots.isEmpty();
  }

  /** Returns whether the transaction may read the item with this key hash, version and header. */
  public boolean allows(long hash, long version, VersionHeader item) {
    boolean listed =
        item.run() == VersionHeader.AT_HOME
            ? version > purgedThrough && isInTenure(KeyHash.slotOf(hash), item.epoch())
            : runs.contains(item.run());
    return listed && covers(item);
  }

  private boolean isInTenure(int slot, int createdIn) {
    for (SlotTenure range : homeSlots) {
      if (slot >= range.first() && slot <= range.last()) {
        return createdIn >= range.since();
      }
    }
    return false;
  }

  private boolean covers(VersionHeader item) {
    if (item.epoch() != epoch) {
      return item.epoch() < epoch;
    }
    for (int i = 0; i < item.entries(); i++) {
      if (item.position(i) > clock.getOrDefault(item.home(i), 0L)) {
        return false;
      }
    }
    return true;
  }
}
