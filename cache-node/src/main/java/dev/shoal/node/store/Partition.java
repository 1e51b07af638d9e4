package dev.shoal.node.store;

import static dev.shoal.node.store.HashIndex.ABSENT;

import com.google.protobuf.ByteString;
import dev.shoal.protocol.hashing.Hashes;
import java.util.SplittableRandom;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One share of a node's copies, at most one for each key hash. {@link #read} and the sizes are for
 * any thread, and all else is for the partition's one writer.
 *
 * <p>A read takes no lock. It finds the index entry, copies the item, and then checks that the log
 * has not reused that memory, that the key is the one asked for, and that the slot's lease still
 * covers the epoch in which the copy was installed. Whatever fails a check is a miss.
 *
 * <p>Eviction keeps an eighth of the log dead or free. Each write moves a bounded amount of live
 * items from the tail to the head, which turns dead space into free space for items of any size.
 */
public final class Partition {
  /** What a copy takes in the log beyond its key and value, padding aside. */
  public static final int OVERHEAD_BYTES = ItemLog.HEADER_BYTES;

  private static final int EVICTION_SAMPLE = 16;
  private static final int CLEANING_PER_BYTE_WRITTEN = 32;
  private static final int READ_ATTEMPTS = 3;

  private final HashIndex index;
  private final ItemLog log;
  private final SlotLeases leases;
  private final EvictionPolicy policy;
  private final SplittableRandom random;
  private final long capacityItems;
  private final long capacityBytes;
  private volatile long items;
  private volatile long bytes;

  Partition(
      HashIndex index,
      ItemLog log,
      SlotLeases leases,
      EvictionPolicy policy,
      long capacityItems,
      long seed) {
    this.index = index;
    this.log = log;
    this.leases = leases;
    this.policy = policy;
    this.capacityItems = capacityItems;
    capacityBytes = log.capacity() - log.capacity() / 8;
    random = new SplittableRandom(seed);
  }

  /** The servable copy, if there is one. {@code now} must be from after the read was asked for. */
  public @Nullable Copy read(long hash, ByteString key, Moment now) {
    int tag = index.tagOf(hash);
    int cell = index.firstCell(tag);
    int attempts = 0;
    while (attempts < READ_ATTEMPTS) {
      long tail = log.tail();
      long entry = index.entry(cell);
      if (entry == 0) {
        return null;
      }
      if (HashIndex.tag(entry) == tag) {
        long position = HashIndex.position(entry, tail);
        Copy copy = log.hash(position) == hash ? servable(position, hash, now) : null;
        if (!log.stillHolds(position)) {
          attempts++;
          continue;
        }
        if (copy != null && copy.key().equals(key)) {
          index.setHeat(cell, policy.heatAfterRead(hash, index.heat(cell)));
          return copy;
        }
      }
      cell = index.after(cell);
    }
    return null;
  }

  /** The servable copy under this hash, without counting as a read of it. */
  public @Nullable Copy inspect(long hash, Moment now) {
    int cell = find(hash);
    return cell == ABSENT ? null : servable(positionOf(cell), hash, now);
  }

  /** The version under this hash, servable or not, or 0. */
  public long versionOf(long hash) {
    int cell = find(hash);
    return cell == ABSENT ? 0 : log.version(positionOf(cell));
  }

  /**
   * Stores the copy in place of any under its hash, unless it is too large for this partition.
   *
   * @param evicted told the hash of each copy that makes way
   */
  public boolean put(
      long hash, Copy copy, int epoch, boolean primary, Moment now, LongConsumer evicted) {
    int old = find(hash);
    int heat = old == ABSENT ? policy.heatOnArrival(hash) : index.heat(old);
    if (old != ABSENT) {
      removeCell(old);
    }
    int size = ItemLog.sizeOf(copy.bytes());
    if (size > log.capacity() / 2) {
      return false;
    }
    while (items >= capacityItems || bytes + size > capacityBytes) {
      evict(cheapestOfSample(now), evicted);
    }
    clean(size, now, evicted);
    index.insert(hash, log.append(hash, copy, epoch, primary), heat);
    account(1, size);
    return true;
  }

  public void remove(long hash) {
    int cell = find(hash);
    if (cell != ABSENT) {
      policy.departed(hash, index.heat(cell), false);
      removeCell(cell);
    }
  }

  public void makePrimary(long hash) {
    int cell = find(hash);
    if (cell != ABSENT) {
      log.makePrimary(positionOf(cell));
    }
  }

  /**
   * Visits the hashes of up to {@code most} copies. A scan that spans changes may skip or repeat a
   * few.
   *
   * @param cursor 0 to begin
   * @return the cursor to go on from, or 0 at the end
   */
  public int scan(int cursor, int most, LongConsumer visitor) {
    int cell = index.nextOccupied(cursor);
    for (int seen = 0; cell != ABSENT && seen < most; seen++) {
      visitor.accept(log.hash(positionOf(cell)));
      cell = index.nextOccupied(cell + 1);
    }
    return Math.max(cell, 0);
  }

  public long items() {
    return items;
  }

  public long bytes() {
    return bytes;
  }

  long capacityItems() {
    return capacityItems;
  }

  long capacityBytes() {
    return capacityBytes;
  }

  private @Nullable Copy servable(long position, long hash, Moment now) {
    Copy copy = log.read(position);
    return isServable(position, hash, now) ? copy : null;
  }

  private boolean isServable(long position, long hash, Moment now) {
    return leases.covers(Hashes.slotOf(hash), log.epoch(position), now.nanos())
        && !log.hasExpired(position, now.epochSecond());
  }

  private int cheapestOfSample(Moment now) {
    int cheapest = ABSENT;
    int least = Integer.MAX_VALUE;
    int cell = random.nextInt(index.cells());
    for (int seen = 0; seen < Math.min(EVICTION_SAMPLE, items); seen++, cell++) {
      cell = index.nextOccupied(cell);
      cell = cell == ABSENT ? index.nextOccupied(0) : cell;
      long position = positionOf(cell);
      long hash = log.hash(position);
      if (!isServable(position, hash, now)) {
        return cell;
      }
      int penalty = policy.penalty(hash, index.heat(cell), log.isPrimary(position));
      if (penalty <= least) {
        least = penalty;
        cheapest = cell;
      }
    }
    return cheapest;
  }

  /** Starts well before the log is full, so that there is nearly always room to move items to. */
  private void clean(int size, Moment now, LongConsumer evicted) {
    long budget = (long) size * CLEANING_PER_BYTE_WRITTEN;
    long wanted = log.capacity() / 16 + size;
    while (!log.isEmpty() && (!log.hasRoomFor(size) || (budget > 0 && log.freeBytes() < wanted))) {
      long tail = log.tail();
      int cell = log.isPadding(tail) ? ABSENT : find(log.hash(tail));
      if (cell != ABSENT && positionOf(cell) == tail) {
        int moved = log.size(tail);
        if (budget > 0 && log.hasRoomFor(moved) && isServable(tail, log.hash(tail), now)) {
          index.repoint(cell, log.repeat(tail));
          budget -= moved;
        } else {
          evict(cell, evicted);
        }
      }
      log.advanceTail();
    }
  }

  private void evict(int cell, LongConsumer evicted) {
    long hash = log.hash(positionOf(cell));
    policy.departed(hash, index.heat(cell), true);
    removeCell(cell);
    evicted.accept(hash);
  }

  private void removeCell(int cell) {
    account(-1, -log.size(positionOf(cell)));
    index.remove(cell);
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // There is one writer.
  private void account(int moreItems, int moreBytes) {
    items += moreItems;
    bytes += moreBytes;
  }

  private int find(long hash) {
    int tag = index.tagOf(hash);
    for (int cell = index.firstCell(tag); index.entry(cell) != 0; cell = index.after(cell)) {
      if (HashIndex.tag(index.entry(cell)) == tag && log.hash(positionOf(cell)) == hash) {
        return cell;
      }
    }
    return ABSENT;
  }

  private long positionOf(int cell) {
    return HashIndex.position(index.entry(cell), log.tail());
  }
}
