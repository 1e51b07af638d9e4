package dev.shoal.node.store;

import com.google.protobuf.ByteString;
import dev.shoal.memory.ItemFormat;
import dev.shoal.memory.KeyHash;
import dev.shoal.memory.SlotLeases;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.util.function.IntConsumer;

/**
 * Shows a visitor every key that a partition holds at any moment between the start of the walk and
 * its last step, some more than once. The steps go through the index in order. Entries that arrive,
 * leave or are displaced meanwhile could escape them, so those are shown at once as they move. Only
 * the partition's writer may use a walk.
 */
public final class KeyWalk implements AutoCloseable {
  /** Takes the keys. Copies that were installed in an earlier lease term are left out. */
  public interface Visitor {
    /** Returns whether the key, which is the start of a reused array, is of interest. */
    boolean wants(long hash, byte[] key, int keyBytes);

    void visit(HeldKey key);
  }

  /**
   * The key of a copy, which may have expired.
   *
   * @param leased whether the copy's heartbeat lease is live. Without it nobody can tell whether
   *     the key still exists.
   */
  public record HeldKey(
      long hash, ByteString key, int flags, int expiresAt, boolean primary, boolean leased) {}

  private final CuckooIndexWriter cells;
  private final ItemFormat items;
  private final SlotLeases leases;
  private final Visitor visitor;
  private final IntConsumer watcher = this::show;
  private final byte[] key = new byte[CacheApiLimits.KEY_BYTES];
  private int nextCell;

  KeyWalk(CuckooIndexWriter cells, ItemFormat items, SlotLeases leases, Visitor visitor) {
    this.cells = cells;
    this.items = items;
    this.leases = leases;
    this.visitor = visitor;
    cells.watchers.add(watcher);
  }

  /** Shows up to {@code limit} more keys, and returns false once there are none left. */
  public boolean step(int limit) {
    for (int seen = 0; seen < limit; seen++) {
      int cell = cells.nextOccupied(nextCell);
      if (cell == CuckooIndexWriter.ABSENT) {
        return false;
      }
      show(cells.addressOf(cell));
      nextCell = cell + 1;
    }
    return true;
  }

  @Override
  public void close() {
    cells.watchers.remove(watcher);
  }

  private void show(int address) {
    long shape = items.shape(address);
    int keyBytes = ItemFormat.keyLength(shape);
    items.bytes().get(address + ItemFormat.keyOffset(shape), key, 0, keyBytes);
    long hash = KeyHash.of(key, 0, keyBytes);
    if (!visitor.wants(hash, key, keyBytes)) {
      return;
    }
    // The lease's deadline must be read before its term, as in SlotLeases.covers.
    boolean leased = leases.isLive(KeyHash.slotOf(hash), System.nanoTime());
    if (ItemFormat.term(shape) == leases.term(KeyHash.slotOf(hash))) {
      visitor.visit(
          new HeldKey(
              hash,
              ByteString.copyFrom(key, 0, keyBytes),
              items.flags(address, shape),
              items.expiresAt(address, shape),
              ItemFormat.isPrimary(shape),
              leased));
    }
  }
}
