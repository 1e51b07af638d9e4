package dev.shoal.memory;

import java.lang.invoke.VarHandle;

/**
 * Reads copies from a node's memory, from any thread of any process, without a lock, an allocation
 * or a write. Each thread needs its own reader. A read is a call of {@link #find} and then of
 * {@link #copyValue}. Nothing that {@code find} reports may be trusted until {@code copyValue} has
 * returned true.
 *
 * <p>The read is optimistic, as with a seqlock. The writer first unlinks an item from the index,
 * then increments the retirement counter of the item's tag, and only then reuses the item's memory.
 * A reader notes that counter before it looks in the index. If the counter is unchanged after the
 * value has been copied, the memory belonged to the item throughout. Until that check the memory
 * may hold anything, so every length and link is checked against the partition's bounds before it
 * is followed.
 *
 * <p>The copy must also be servable. It must not have expired, its slot's heartbeat lease must be
 * live and in the term in which the copy was installed, and the memory must still belong to the
 * node process that this reader was made for. A read that fails any of these checks is a miss.
 */
public final class CopyReader {
  private static final int CACHE_LINE = 64;
  private static final int PREFETCHED_LINES = 3;
  private static final int[] NO_ADDRESSES = {};

  private final StoreMemory memory;
  private int[] addresses = NO_ADDRESSES;
  private int[] partitions = NO_ADDRESSES;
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

  // The sum of the prefetched bytes. Storing it keeps the compiler from dropping those loads.
  @SuppressWarnings("UnusedVariable")
  private int prefetched;

  public CopyReader(StoreMemory memory) {
    this.memory = memory;
  }

  /**
   * Loads the index buckets and items of these keys into the processor's cache. The loads run in
   * short loops so that their cache misses overlap, where reading key by key would wait for each
   * miss in turn.
   */
  public void prefetch(long[] hashes, int count) {
    if (addresses.length < count) {
      addresses = new int[count];
      partitions = new int[count];
    }
    for (int i = 0; i < count; i++) {
      partitions[i] = memory.geometry().partitionOf(hashes[i]);
      CuckooIndex index = memory.index(partitions[i]);
      addresses[i] = CuckooIndex.offsetOf(index.firstBucket(index.scramble(hashes[i])));
    }
    touch(count, 0);
    for (int i = 0; i < count; i++) {
      addresses[i] = nextAddressFor(memory.index(partitions[i]), hashes[i]);
    }
    for (int line = 0; line < PREFETCHED_LINES; line++) {
      touch(count, line * CACHE_LINE);
    }
  }

  /**
   * Looks for the key whose bytes are in {@code key}, from {@code from} up to but excluding {@code
   * to}. Returns whether an item seems to match.
   */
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
   * Copies the {@link #valueLength} bytes of the value that {@link #find} found, and returns
   * whether the read is valid and may be served.
   *
   * @param nanos a reading of the monotonic clock, taken after the caller asked for the read. An
   *     earlier reading could make a lease that has lapsed look live.
   */
  public boolean copyValue(byte[] target, int offset, long nanos, long epochSecond) {
    return memory.items(partition).copyValue(CuckooIndex.address(entry), shape, target, offset)
        && !ItemFormat.hasExpired(expiresAt, epochSecond)
        && memory.leases().covers(slot, ItemFormat.term(shape), nanos)
        // This check must follow the lease's. A lapsed lease may be resumed once this copy has been
        // invalidated, and a reader that sees the resumed lease must then see the removal too.
        && !wasDisturbed()
        && memory.isCurrent();
  }

  /**
   * Returns whether the writer may have reused memory during the last read. If so, the read is
   * worth trying again.
   */
  public boolean wasDisturbed() {
    return memory.index(partition).retirements(tag) != retirements;
  }

  /**
   * Returns the length of the value. It is under 2 MiB even if the read is torn, so the caller can
   * safely allocate a buffer of that size.
   */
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
   * Stores the eviction policy's state for the copy that was found. Only the node may call this, as
   * clients map the memory read-only. An unchanged value is not written, so that cores which read a
   * hot key do not contend for its cache line.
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
      int address = CuckooIndex.address(entry);
      if (CuckooIndex.tag(entry) == tag && items.fits(address, 0)) {
        shape = items.shape(address);
        if (items.fits(address, shape) && items.hasKey(address, shape, key, from, to)) {
          version = items.version(address);
          flags = items.flags(address, shape);
          expiresAt = items.expiresAt(address, shape);
          return true;
        }
      }
    }
    return false;
  }

  /**
   * Returns the address to prefetch next: that of the first item whose tag matches in the key's
   * first bucket, or else that of its second bucket.
   */
  private static int nextAddressFor(CuckooIndex index, long hash) {
    long scrambled = index.scramble(hash);
    int bucket = index.firstBucket(scrambled);
    int matches = index.matches(bucket, CuckooIndex.tagOf(scrambled));
    return matches == 0
        ? CuckooIndex.offsetOf(index.otherBucket(bucket, CuckooIndex.tagOf(scrambled)))
        : CuckooIndex.address(index.entry(CuckooIndex.cellOf(bucket, matches)));
  }

  private void touch(int count, int offset) {
    int last = memory.geometry().partitionBytes() - 1 - offset;
    int sum = 0;
    for (int i = 0; i < count; i++) {
      sum += memory.items(partitions[i]).bytes().get(Math.min(addresses[i], last) + offset);
    }
    prefetched = sum;
  }
}
