package dev.shoal.node.store;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dev.shoal.cache.v1.Value;
import dev.shoal.memory.CopyReader;
import dev.shoal.memory.CuckooIndex;
import dev.shoal.memory.StoreMemory;
import org.jspecify.annotations.Nullable;

/** Reads any partition from any thread, and warms what it reads. Each thread needs its own. */
public final class StoreReader {
  private static final int ATTEMPTS = 3;

  private final StoreMemory memory;
  private final EvictionPolicy policy;
  private final CopyReader copies;

  StoreReader(StoreMemory memory, EvictionPolicy policy) {
    this.memory = memory;
    this.policy = policy;
    copies = new CopyReader(memory);
  }

  /** For reading with no allocation. A read that stands is to be followed by {@link #warm}. */
  public CopyReader copies() {
    return copies;
  }

  /** The servable copy, if there is one. {@code now} must be from after the read was asked for. */
  public @Nullable ObjectCopy read(long hash, ByteString key, ClockReading now) {
    ObjectCopy copy = find(hash, key, now);
    if (copy != null) {
      copies.setHeat(policy.heatAfterRead(hash, copies.heat()));
    }
    return copy;
  }

  /** Counts a read that was made elsewhere. It goes by the tag, so now and then it errs. */
  public void warm(long hash) {
    CuckooIndex index = memory.index(memory.geometry().partitionOf(hash));
    long scrambled = index.scramble(hash);
    int tag = CuckooIndex.tagOf(scrambled);
    int bucket = index.firstBucket(scrambled);
    int matches = index.matches(bucket, tag);
    if (matches == 0) {
      bucket = index.otherBucket(bucket, tag);
      matches = index.matches(bucket, tag);
    }
    if (matches != 0) {
      int cell = CuckooIndex.cellOf(bucket, matches);
      int heat = CuckooIndex.heat(index.entry(cell));
      int warmer = CuckooIndex.heat(policy.heatAfterRead(hash, heat));
      if (warmer != heat) {
        index.setHeat(cell, warmer);
      }
    }
  }

  private @Nullable ObjectCopy find(long hash, ByteString key, ClockReading now) {
    byte[] keyBytes = key.toByteArray();
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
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
