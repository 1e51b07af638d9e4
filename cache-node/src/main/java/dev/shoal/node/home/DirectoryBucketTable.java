package dev.shoal.node.home;

import dev.shoal.memory.KeyHash;
import dev.shoal.node.store.PagePool;
import dev.shoal.node.store.SlabAllocator;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Stores the directory's packed buckets in the partition's pages, and keeps one bucket open, that
 * is unpacked, to be worked on. Each slot has a hash table of its own, which grows and shrinks one
 * bucket at a time by linear hashing (Litwin, VLDB 1980), so that it never pauses to rehash.
 */
final class DirectoryBucketTable {
  /** The free pages that it may take to save a bucket that has grown and then to split it. */
  private static final int PAGES_FOR_A_CHANGE = 3;

  private static final int NO_ADDRESS = 0;
  private static final int NONE_OPEN = -1;
  private static final int NUMBER_BITS = 19;

  /**
   * A bucket stays in its chunk while the chunk is at most this many bytes too large. Overwriting a
   * key removes a record and adds one, and should not move the bucket twice.
   */
  private static final int MAX_SLACK_BYTES = 24;

  private final PagePool pages;
  private final SlabAllocator chunks;

  private final long secret;
  private final @Nullable IntArrayList[] addressesBySlot = new IntArrayList[KeyHash.SLOTS];
  private final DirectoryBucket open = new DirectoryBucket();
  private final DirectoryBucket other = new DirectoryBucket();

  /**
   * The id of the open bucket, which combines its slot and its number. A packed bucket starts with
   * its id, so that the table can find it when the allocator moves it.
   */
  private int openId = NONE_OPEN;

  DirectoryBucketTable(PagePool pages, long secret) {
    this.pages = pages;
    this.secret = secret;
    chunks = new SlabAllocator(pages, (from, to) -> setAddress(pages.bytes().getInt(from), to));
  }

  boolean hasPagesToGrow() {
    return pages.free() >= PAGES_FOR_A_CHANGE;
  }

  /**
   * Returns whether the directory has less than half of the partition's pages. The rest are kept
   * for items.
   */
  boolean isWithinItsShare() {
    return chunks.pagesHeld() < pages.count() / 2;
  }

  int count(int slot) {
    return addresses(slot).size();
  }

  /**
   * Opens the bucket that the key belongs in. The result is valid until another bucket is opened.
   */
  DirectoryBucket open(long hash) {
    int slot = KeyHash.slotOf(hash);
    return open(slot, numberOf(hash, count(slot)));
  }

  DirectoryBucket open(int slot, int number) {
    int id = slot << NUMBER_BITS | number;
    if (id != openId) {
      open.clear();
      load(id, open);
      openId = id;
    }
    return open;
  }

  /**
   * Packs the open bucket back into memory. If it has grown, the caller must have checked {@link
   * #hasPagesToGrow}.
   */
  void save() {
    save(openId, open);
  }

  /** Splits the slot's next bucket in two. It does nothing if too few pages are free. */
  void split(int slot) {
    int count = count(slot);
    if (pages.free() < PAGES_FOR_A_CHANGE - 1) {
      return;
    }
    open(slot, count - Integer.highestOneBit(count));
    addresses(slot).add(NO_ADDRESS);
    other.clear();
    for (int record = 0; record < open.size(); record++) {
      if (numberOf(open.hash(record), count + 1) == count) {
        other.add(open.hash(record), open.version(record), open.holder(record));
        open.remove(record--);
      }
    }
    save();
    save(slot << NUMBER_BITS | count, other);
  }

  /**
   * Merges the slot's last bucket into the one that it was split from. It does nothing if the slot
   * has one bucket, if no page is free, or if the records would not fit in one bucket.
   */
  void merge(int slot) {
    int last = count(slot) - 1;
    if (last == 0 || pages.free() == 0) {
      return;
    }
    int lastSize = open(slot, last).size();
    if (open(slot, last - Integer.highestOneBit(last)).size() + lastSize
        <= DirectoryBucket.MAX_RECORDS) {
      load(slot << NUMBER_BITS | last, open);
      free(addresses(slot).popInt());
      save();
    }
  }

  void clear(int slot) {
    addresses(slot).forEach(this::free);
    addressesBySlot[slot] = null;
    openId = NONE_OPEN;
    chunks.compact();
  }

  private int numberOf(long hash, int count) {
    int half = Integer.highestOneBit(count);
    int number = (int) KeyHash.mix(hash ^ secret) & (2 * half - 1);
    return number < count ? number : number - half;
  }

  private void load(int id, DirectoryBucket into) {
    int address = addressOf(id);
    if (address != NO_ADDRESS) {
      into.unpack(
          pages.bytes(),
          address + Integer.BYTES,
          chunks.sizeAt(address) - Integer.BYTES,
          id >>> NUMBER_BITS);
    }
  }

  private void save(int id, DirectoryBucket bucket) {
    int address = addressOf(id);
    int bytes = Integer.BYTES + bucket.pack();
    int slack = (address == NO_ADDRESS ? 0 : chunks.sizeAt(address)) - bytes;
    boolean movesToShrink = slack > MAX_SLACK_BYTES && chunks.pagesNeeded(bytes, 1) <= pages.free();
    if (bucket.size() == 0 || slack < 0 || movesToShrink) {
      free(address);
      address = bucket.size() == 0 ? NO_ADDRESS : chunks.allocate(bytes);
      setAddress(id, address);
    }
    if (address != NO_ADDRESS) {
      pages.bytes().putInt(address, id);
      bucket.copyPackedTo(pages.bytes(), address + Integer.BYTES);
    }
    chunks.compact();
  }

  private void free(int address) {
    if (address != NO_ADDRESS) {
      chunks.free(address);
    }
  }

  private int addressOf(int id) {
    return addresses(id >>> NUMBER_BITS).getInt(id & ((1 << NUMBER_BITS) - 1));
  }

  private void setAddress(int id, int address) {
    addresses(id >>> NUMBER_BITS).set(id & ((1 << NUMBER_BITS) - 1), address);
  }

  private IntArrayList addresses(int slot) {
    IntArrayList addresses = addressesBySlot[slot];
    if (addresses == null) {
      addresses = IntArrayList.of(NO_ADDRESS);
      addressesBySlot[slot] = addresses;
    }
    return addresses;
  }
}
