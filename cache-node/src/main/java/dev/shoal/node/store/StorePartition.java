package dev.shoal.node.store;

import static dev.shoal.node.store.CuckooIndexWriter.ABSENT;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.Value;
import dev.shoal.memory.CuckooIndex;
import dev.shoal.memory.ItemFormat;
import dev.shoal.memory.KeyHash;
import dev.shoal.memory.SlotLeases;
import dev.shoal.memory.StoreGeometry;
import dev.shoal.memory.StoreMemory;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.IntUnaryOperator;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One share of a node's copies, with at most one copy for each key hash. Any thread may call {@link
 * #read} and ask for the sizes. Only the partition's single writer may call the other methods.
 * {@link dev.shoal.memory.CopyReader} explains why reads need no lock.
 *
 * <p>A hash that is passed with a key must be that key's hash. A method that may evict takes a
 * {@code LongConsumer}, which receives the hash of each copy that is removed.
 */
public final class StorePartition {
  /**
   * The bytes that a copy takes in addition to its key and value: its header, its padding, and its
   * record in the home's directory.
   */
  public static final int OVERHEAD_BYTES = 32;

  private static final int EVICTION_SAMPLE = 16;
  private static final int BLOCKS_PER_SWEEP = 16;

  private final StoreMemory memory;
  private final ItemFormat items;
  private final SlotLeases leases;
  private final EvictionScorer policy;
  private final PagePool pages;
  private final ExpiryTracker expiries;
  private final CuckooIndexWriter cells;
  private final ItemStorage storage;
  private final SplittableRandom random;
  private final long capacityItems;
  private long termsSeen;
  private volatile long count;
  private volatile long bytes;
  private final LongAdder evictions = new LongAdder();

  StorePartition(
      StoreMemory memory, int number, EvictionScorer policy, long capacityItems, long seed) {
    this.memory = memory;
    this.policy = policy;
    this.capacityItems = capacityItems;
    CuckooIndex index = memory.index(number);
    items = memory.items(number);
    leases = memory.leases();
    pages = new PagePool(items.bytes(), StoreGeometry.indexBytes(index.buckets()));
    expiries = new ExpiryTracker(index.buckets() * CuckooIndex.BUCKET_CELLS);
    cells = new CuckooIndexWriter(index, items, expiries);
    storage = new ItemStorage(index, items, cells, pages);
    random = new SplittableRandom(seed);
  }

  /**
   * Returns the key's copy if it is servable, or null. {@code now} must have been read after the
   * caller asked for the read.
   */
  public @Nullable ObjectCopy read(long hash, ByteString key, ClockReading now) {
    return new StoreReader(memory, policy).read(hash, key, now);
  }

  /**
   * Returns the servable copy under this hash, or null. The eviction policy does not count this as
   * a read.
   */
  public @Nullable ObjectCopy inspect(long hash, ClockReading now) {
    int cell = cells.find(hash);
    return cell != ABSENT && isServable(cells.addressOf(cell), hash, now)
        ? storage.read(cells.addressOf(cell))
        : null;
  }

  /** Returns the version under this hash even if it is not servable, or 0 if there is none. */
  public long versionOf(long hash) {
    int cell = cells.find(hash);
    return cell == ABSENT ? 0 : items.version(cells.addressOf(cell));
  }

  /**
   * Stores the copy and evicts others as needed. Any old copy under its hash is removed first.
   * Returns false if the new copy is too large for this partition.
   */
  public boolean put(
      long hash,
      ObjectCopy copy,
      int term,
      boolean primary,
      ClockReading now,
      LongConsumer evicted) {
    int old = cells.find(hash);
    int heat = old == ABSENT ? policy.heatOnArrival(hash) : cells.heatOf(old);
    if (old != ABSENT) {
      removeCell(old);
    }
    Value value = copy.value();
    long shape =
        ItemFormat.shapeOf(
            copy.key().size(),
            value.getData().size(),
            term,
            primary,
            value.getFlags(),
            value.getExpiresAt());
    boolean fits = copy.bytes() <= capacityBytes() / 3 && makeRoomFor(shape, now, evicted);
    if (fits) {
      int cell = cellFor(hash, now, evicted);
      int tag = cells.tagOf(hash);
      cells.fill(cell, CuckooIndex.pack(storage.write(shape, copy, tag), tag, heat));
      account(1, shape);
    }
    storage.compact();
    return fits;
  }

  /**
   * Gives the copy under this hash another version, expiry and flags. It keeps its lease term, so a
   * copy that was dead stays dead.
   */
  public void relabel(
      long hash, long version, int expiresAt, int flags, ClockReading now, LongConsumer evicted) {
    int cell = cells.find(hash);
    if (cell == ABSENT) {
      return;
    }
    long shape = items.shape(cells.addressOf(cell));
    ObjectCopy old = storage.read(cells.addressOf(cell));
    Value value = old.value().toBuilder().setExpiresAt(expiresAt).setFlags(flags).build();
    put(
        hash,
        new ObjectCopy(old.key(), value, version),
        ItemFormat.term(shape),
        ItemFormat.isPrimary(shape),
        now,
        evicted);
  }

  public void remove(long hash) {
    int cell = cells.find(hash);
    if (cell != ABSENT) {
      policy.departed(hash, cells.heatOf(cell), false);
      removeCell(cell);
    }
  }

  public boolean isPrimary(long hash) {
    int cell = cells.find(hash);
    return cell != ABSENT && ItemFormat.isPrimary(items.shape(cells.addressOf(cell)));
  }

  public void setPrimary(long hash, boolean primary) {
    int cell = cells.find(hash);
    if (cell != ABSENT) {
      items.setPrimary(cells.addressOf(cell), primary);
    }
  }

  /** Replaces the heat of the copy under this hash, if there is one. */
  public void changeHeat(long hash, IntUnaryOperator change) {
    int cell = cells.find(hash);
    if (cell != ABSENT) {
      memory
          .index(memory.geometry().partitionOf(hash))
          .setHeat(cell, change.applyAsInt(cells.heatOf(cell)));
    }
  }

  /**
   * Compacts memory or evicts one copy, as a step towards a free page. Returns false if there is
   * nothing left to evict.
   */
  public boolean reclaimMemory(ClockReading now, LongConsumer evicted) {
    int free = pages.free();
    storage.compact();
    if (pages.free() > free) {
      return true;
    }
    if (count > 0) {
      discard(cheapestFrom(random.nextInt(cells.count()), EVICTION_SAMPLE, now), true, evicted);
      return true;
    }
    return false;
  }

  /**
   * Frees a bounded number of dead copies, which are those that have expired or were installed in
   * an earlier lease term.
   */
  public void sweep(ClockReading now, LongConsumer removed) {
    if (termsSeen != leases.termsStarted()) {
      termsSeen = leases.termsStarted();
      expiries.suspectAll();
    }
    for (int i = 0; i < BLOCKS_PER_SWEEP; i++) {
      int first = expiries.takeDue(now.epochSecond());
      if (first == ABSENT) {
        break;
      }
      sweepBlock(first, now, removed);
    }
    storage.compact();
  }

  /**
   * Visits the hashes of up to {@code limit} copies. If the partition changes between calls, a scan
   * may skip or repeat a few.
   *
   * @param cursor 0 to begin, or the result of the previous call
   * @return the cursor to continue from, or 0 at the end
   */
  public int scan(int cursor, int limit, LongConsumer visitor) {
    int cell = cells.nextOccupied(cursor);
    for (int seen = 0; cell != ABSENT && seen < limit; seen++) {
      visitor.accept(cells.hashAt(cells.addressOf(cell)));
      cell = cells.nextOccupied(cell + 1);
    }
    return Math.max(cell, 0);
  }

  /** Starts to show the visitor this partition's keys. The caller must close the walk. */
  public KeyWalk startWalk(KeyWalk.Visitor visitor) {
    return new KeyWalk(cells, items, leases, visitor);
  }

  /** Returns the page pool, which the directory of this partition's slots also uses. */
  public PagePool pages() {
    return pages;
  }

  public long items() {
    return count;
  }

  public long bytes() {
    return bytes;
  }

  /** Returns how many copies were removed to make room for others. */
  long evictions() {
    return evictions.sum();
  }

  long capacityItems() {
    return capacityItems;
  }

  long capacityBytes() {
    return (long) pages.count() * StoreGeometry.PAGE_BYTES;
  }

  private boolean makeRoomFor(long shape, ClockReading now, LongConsumer evicted) {
    while (count >= capacityItems || !storage.hasRoomFor(shape)) {
      if (!reclaimMemory(now, evicted)) {
        return false;
      }
    }
    return true;
  }

  private int cellFor(long hash, ClockReading now, LongConsumer evicted) {
    int cell = cells.vacancyFor(hash);
    if (cell == ABSENT) {
      cell = cheapestFrom(cells.firstCellFor(hash), CuckooIndex.BUCKET_CELLS, now);
      discard(cell, true, evicted);
    }
    return cell;
  }

  private int cheapestFrom(int start, int sample, ClockReading now) {
    int cheapest = ABSENT;
    int least = Integer.MAX_VALUE;
    int cell = start;
    for (int seen = 0; seen < Math.min(sample, count); seen++, cell++) {
      cell = cells.nextOccupied(cell);
      cell = cell == ABSENT ? cells.nextOccupied(0) : cell;
      int address = cells.addressOf(cell);
      long hash = cells.hashAt(address);
      if (!isServable(address, hash, now)) {
        return cell;
      }
      int penalty =
          policy.penalty(hash, cells.heatOf(cell), ItemFormat.isPrimary(items.shape(address)));
      if (penalty <= least) {
        least = penalty;
        cheapest = cell;
      }
    }
    return cheapest;
  }

  private void sweepBlock(int first, ClockReading now, LongConsumer removed) {
    int end = Math.min(first + ExpiryTracker.BLOCK_CELLS, cells.count());
    for (int cell = first; cell < end; cell++) {
      int address = cells.addressOf(cell);
      if (address == 0) {
        continue;
      }
      if (isDead(address, cells.hashAt(address), now)) {
        discard(cell, false, removed);
      } else {
        expiries.note(cell, items.expiresAt(address, items.shape(address)));
      }
    }
  }

  /**
   * The lease's deadline must be read before its term, for the reason that {@link
   * SlotLeases#covers} gives.
   */
  private boolean isServable(int address, long hash, ClockReading now) {
    return leases.isLive(KeyHash.slotOf(hash), now.nanos()) && !isDead(address, hash, now);
  }

  private boolean isDead(int address, long hash, ClockReading now) {
    long shape = items.shape(address);
    return ItemFormat.term(shape) != leases.term(KeyHash.slotOf(hash))
        || ItemFormat.hasExpired(items.expiresAt(address, shape), now.epochSecond());
  }

  private void discard(int cell, boolean forRoom, LongConsumer gone) {
    long hash = cells.hashAt(cells.addressOf(cell));
    policy.departed(hash, cells.heatOf(cell), forRoom);
    if (forRoom) {
      evictions.increment();
    }
    removeCell(cell);
    gone.accept(hash);
  }

  private void removeCell(int cell) {
    int address = cells.addressOf(cell);
    account(-1, items.shape(address));
    cells.empty(cell);
    storage.free(address);
  }

  // Only one thread writes these fields.
  @SuppressWarnings("NonAtomicVolatileUpdate")
  private void account(long more, long shape) {
    count += more;
    bytes += more * (ItemFormat.keyLength(shape) + ItemFormat.valueLength(shape) + OVERHEAD_BYTES);
  }
}
