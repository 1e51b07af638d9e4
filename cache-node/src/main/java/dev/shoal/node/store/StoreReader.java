package dev.shoal.node.store;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dev.shoal.cache.v1.Value;
import dev.shoal.memory.CopyReader;
import dev.shoal.memory.CuckooIndex;
import dev.shoal.memory.StoreMemory;
import org.jspecify.annotations.Nullable;

/**
 * Reads copies from any partition without a lock, and reports each hit to the eviction policy. Each
 * thread needs its own reader.
 */
public final class StoreReader {
  private static final int MAX_ATTEMPTS = 3;
  private static final int NO_CELL = -1;

  private final StoreMemory memory;
  private final EvictionScorer policy;
  private final CopyReader copies;

  StoreReader(StoreMemory memory, EvictionScorer policy) {
    this.memory = memory;
    this.policy = policy;
    copies = new CopyReader(memory);
  }

  /**
   * Returns the underlying reader, which does not allocate. The caller must report each valid read
   * through {@link #recordRead}.
   */
  public CopyReader copies() {
    return copies;
  }

  /**
   * Returns the key's copy if it is servable, or null. {@code now} must have been read after the
   * caller asked for the read.
   */
  public @Nullable ObjectCopy read(long hash, ByteString key, ClockReading now) {
    ObjectCopy copy = find(hash, key, now);
    if (copy != null) {
      copies.setHeat(policy.heatAfterRead(hash, copies.heat()));
    }
    return copy;
  }

  /**
   * Reports to the eviction policy a read that did not go through {@link #read}. It finds the entry
   * by its tag alone, so it occasionally credits another key.
   */
  public void recordRead(long hash) {
    CuckooIndex index = indexOf(hash);
    int cell = cellByTag(index, hash);
    if (cell != NO_CELL) {
      int heat = CuckooIndex.heat(index.entry(cell));
      int warmer = CuckooIndex.heat(policy.heatAfterRead(hash, heat));
      if (warmer != heat) {
        index.setHeat(cell, warmer);
      }
    }
  }

  /** Returns whether the store has a copy with this hash. It too goes by the tag alone. */
  public boolean mightHold(long hash) {
    return cellByTag(indexOf(hash), hash) != NO_CELL;
  }

  private CuckooIndex indexOf(long hash) {
    return memory.index(memory.geometry().partitionOf(hash));
  }

  private static int cellByTag(CuckooIndex index, long hash) {
    long scrambled = index.scramble(hash);
    int tag = CuckooIndex.tagOf(scrambled);
    int bucket = index.firstBucket(scrambled);
    int matches = index.matches(bucket, tag);
    if (matches == 0) {
      bucket = index.otherBucket(bucket, tag);
      matches = index.matches(bucket, tag);
    }
    return matches == 0 ? NO_CELL : CuckooIndex.cellOf(bucket, matches);
  }

  private @Nullable ObjectCopy find(long hash, ByteString key, ClockReading now) {
    byte[] keyBytes = key.toByteArray();
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      if (copies.find(hash, keyBytes, 0, keyBytes.length)) {
        byte[] data = new byte[copies.valueLength()];
        if (copies.copyValue(data, 0, now.nanos(), now.epochSecond())) {
          Value.Builder value = Value.newBuilder().setData(UnsafeByteOperations.unsafeWrap(data));
          value.setFlags(copies.flags()).setExpiresAt(copies.expiresAt());
          return new ObjectCopy(key, value.build(), copies.version());
        }
      }
      if (!copies.wasDisturbed()) {
        break;
      }
    }
    return null;
  }
}
