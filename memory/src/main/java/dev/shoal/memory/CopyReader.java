package dev.shoal.memory;

import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;

/**
 * Reads copies from any thread of any process, with no lock, no allocation and no write. Each
 * thread needs its own. A read is {@link #find} and then {@link #copyValue}, and nothing that the
 * first tells is to be believed until the second has returned true.
 *
 * <p>The writer unlinks an item, then counts a retirement for its tag, and only then reuses its
 * memory. A reader notes that count before it looks in the index. If the count is the same after
 * the copying, the memory was the item's throughout. Until then it may hold anything, so every
 * length and link is checked before it is followed.
 *
 * <p>The copy must also be servable: unexpired, of its slot's present epoch, under a live lease,
 * and in the memory of the incarnation that this reader was made for. Whatever fails is a miss.
 */
public final class CopyReader {
  private static final int CACHE_LINE = 64;
  private static final int[] NO_PLACES = {};

  private final StoreMemory memory;
  private int[] places = NO_PLACES;
  private int partition;
  private int slot;
  private int tag;
  private long retirements;
  private int cell;
  private long entry;
  private long shape;
  private long version;
  private int flags;
  private int expiresAt;

  @SuppressWarnings("UnusedVariable") // It keeps the compiler from dropping the loads of prefetch.
  private int prefetched;

  public CopyReader(StoreMemory memory) {
    this.memory = memory;
  }

  /**
   * Brings what reading these keys will need into the processor's cache. In short loops the waits
   * for memory overlap, where reading key by key would take them in turn.
   */
  public void prefetch(long[] hashes, int count) {
    places = places.length < count ? new int[count] : places;
    for (int i = 0; i < count; i++) {
      CuckooIndex index = memory.index(memory.geometry().partitionOf(hashes[i]));
      places[i] = CuckooIndex.offsetOf(index.firstBucket(index.scramble(hashes[i])));
    }
    touch(hashes, count, 0);
    for (int i = 0; i < count; i++) {
      places[i] = nextPlaceFor(hashes[i]);
    }
    touch(hashes, count, CACHE_LINE);
  }

  /** Looks for the key that lies in {@code key} from {@code from} up to {@code to}. */
  public boolean find(long hash, byte[] key, int from, int to) {
    slot = KeyHash.slotOf(hash);
    partition = memory.geometry().partitionOf(hash);
    CuckooIndex index = memory.index(partition);
    long scrambled = index.scramble(hash);
    tag = CuckooIndex.tagOf(scrambled);
    retirements = index.retirements(tag);
    int first = index.firstBucket(scrambled);
    return findIn(index, first, key, from, to)
        || findIn(index, index.otherBucket(first, tag), key, from, to);
  }

  /**
   * Copies {@link #valueLength} bytes, and returns whether the read stands.
   *
   * @param nanos the monotonic clock, from after the read was asked for
   */
  public boolean copyValue(byte[] target, int offset, long nanos, long epochSecond) {
    return memory.items(partition).copyValue(CuckooIndex.place(entry), shape, target, offset)
        && !wasDisturbed()
        && !ItemFormat.hasExpired(expiresAt, epochSecond)
        && memory.leases().covers(slot, ItemFormat.epoch(shape), nanos)
        && memory.isCurrent();
  }

  /** Whether the writer got in the way of the last read, so that another try may do better. */
  public boolean wasDisturbed() {
    return memory.index(partition).retirements(tag) != retirements;
  }

  /** Under 2 MiB, whatever was found. */
  public int valueLength() {
    return ItemFormat.valueLength(shape);
  }

  public long version() {
    return version;
  }

  public int flags() {
    return flags;
  }

  public int expiresAt() {
    return expiresAt;
  }

  public int heat() {
    return CuckooIndex.heat(entry);
  }

  /**
   * Only for the node itself. An unchanged heat is not written, so cores share a hot key freely.
   */
  public void setHeat(int heat) {
    if (CuckooIndex.heat(heat) != heat()) {
      memory.index(partition).setHeat(cell, heat);
    }
  }

  private boolean findIn(CuckooIndex index, int bucket, byte[] key, int from, int to) {
    ItemFormat items = memory.items(partition);
    for (int matches = index.matches(bucket, tag); matches != 0; matches &= matches - 1) {
      cell = CuckooIndex.cellOf(bucket, matches);
      entry = index.entry(cell);
      VarHandle.acquireFence();
      int place = CuckooIndex.place(entry);
      if (CuckooIndex.tag(entry) == tag && items.fits(place, 0)) {
        shape = items.shape(place);
        if (items.fits(place, shape) && items.hasKey(place, shape, key, from, to)) {
          version = items.version(place);
          flags = items.flags(place, shape);
          expiresAt = items.expiresAt(place, shape);
          return true;
        }
      }
    }
    return false;
  }

  /** The likely item, or else the key's other bucket. */
  private int nextPlaceFor(long hash) {
    CuckooIndex index = memory.index(memory.geometry().partitionOf(hash));
    long scrambled = index.scramble(hash);
    int bucket = index.firstBucket(scrambled);
    int matches = index.matches(bucket, CuckooIndex.tagOf(scrambled));
    return matches == 0
        ? CuckooIndex.offsetOf(index.otherBucket(bucket, CuckooIndex.tagOf(scrambled)))
        : CuckooIndex.place(index.entry(CuckooIndex.cellOf(bucket, matches)));
  }

  private void touch(long[] hashes, int count, int stride) {
    int last = memory.geometry().partitionBytes() - 1 - 2 * stride;
    int sum = 0;
    for (int i = 0; i < count; i++) {
      ByteBuffer bytes = memory.items(memory.geometry().partitionOf(hashes[i])).bytes();
      int at = Math.min(places[i], last);
      sum += bytes.get(at) + bytes.get(at + stride) + bytes.get(at + 2 * stride);
    }
    prefetched = sum;
  }
}
