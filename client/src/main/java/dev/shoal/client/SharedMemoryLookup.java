package dev.shoal.client;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.cache.v1.Value;
import dev.shoal.local.v1.SharedCall;
import dev.shoal.memory.CopyReader;
import dev.shoal.memory.KeyHash;
import dev.shoal.memory.StoreMemory;
import java.util.Arrays;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/**
 * Looks up the keys of one call in the node's shared memory. Add all the keys first, so that their
 * index buckets can be prefetched together, and then read them one by one.
 */
final class SharedMemoryLookup {
  private static final int USUAL_KEY_BYTES = 24;
  private static final byte[] NO_PREFIX = {};

  private final CopyReader reader;
  private final long nanos = System.nanoTime();
  private final long epochSecond = System.currentTimeMillis() / 1000;
  private final long[] hashes;

  /** For each key, the bytes of the key and its value together, or 0 if it has not been found. */
  private final int[] sizes;

  /**
   * All the keys, concatenated. Key {@code i} runs from {@code starts[i]} to {@code starts[i + 1]}.
   */
  private byte[] keys;

  private final int[] starts;
  private int count;

  SharedMemoryLookup(StoreMemory memory, int keyCount) {
    reader = new CopyReader(memory);
    hashes = new long[keyCount];
    sizes = new int[keyCount];
    starts = new int[keyCount + 1];
    keys = new byte[keyCount * USUAL_KEY_BYTES];
  }

  static SharedMemoryLookup of(StoreMemory memory, Collection<ByteString> keys) {
    SharedMemoryLookup lookup = new SharedMemoryLookup(memory, keys.size());
    keys.forEach(key -> lookup.add(NO_PREFIX, key.toByteArray()));
    return lookup;
  }

  /** Adds the key that consists of {@code prefix} followed by {@code rest}. */
  void add(byte[] prefix, byte[] rest) {
    int start = starts[count];
    int end = start + prefix.length + rest.length;
    if (end > keys.length) {
      keys = Arrays.copyOf(keys, 2 * end);
    }
    System.arraycopy(prefix, 0, keys, start, prefix.length);
    System.arraycopy(rest, 0, keys, start + prefix.length, rest.length);
    hashes[count] = KeyHash.of(keys, start, end);
    starts[++count] = end;
    if (count == hashes.length && count > 1) {
      reader.prefetch(hashes, count);
    }
  }

  /**
   * Returns the value of the key with this index, or null if the memory has no valid copy. After a
   * hit, {@link #found} gives the copy's version, flags and expiry.
   */
  byte @Nullable [] read(int key) {
    if (!reader.find(hashes[key], keys, starts[key], starts[key + 1])) {
      return null;
    }
    byte[] data = new byte[reader.valueLength()];
    if (!reader.copyValue(data, 0, nanos, epochSecond)) {
      return null;
    }
    sizes[key] = starts[key + 1] - starts[key] + data.length;
    return data;
  }

  CopyReader found() {
    return reader;
  }

  /** Describes the latest hit, whose value is {@code data} from {@code offset} on. */
  GetResult hit(byte[] data, int offset) {
    Value.Builder value =
        Value.newBuilder()
            .setData(UnsafeByteOperations.unsafeWrap(data, offset, data.length - offset));
    return GetResult.newBuilder()
        .setOutcome(Outcome.OUTCOME_LOCAL)
        .setValue(value.setFlags(reader.flags()).setExpiresAt(reader.expiresAt()))
        .setVersion(reader.version())
        .build();
  }

  long hash(int key) {
    return hashes[key];
  }

  int count() {
    return count;
  }

  /** The hashes and sizes of the keys that were found, for reporting to the node. */
  SharedCall asCall(String requestType) {
    SharedCall.Builder call = SharedCall.newBuilder().setRequestType(requestType);
    for (int key = 0; key < count; key++) {
      if (sizes[key] > 0) {
        call.addHashes(hashes[key]).addSizes(sizes[key]);
      }
    }
    return call.build();
  }
}
