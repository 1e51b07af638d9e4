package dev.shoal.client;

import dev.shoal.local.v1.SharedCall;
import dev.shoal.memory.CopyReader;
import dev.shoal.memory.KeyHash;
import dev.shoal.memory.StoreMemory;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One call's look into the node's memory: add all the keys, then read them in turn. */
final class SharedMemoryLookup {
  private static final int USUAL_KEY_BYTES = 24;

  private final CopyReader reader;
  private final long nanos = System.nanoTime();
  private final long epochSecond = System.currentTimeMillis() / 1000;
  private final long[] hashes;

  /** Of each key and its value together, or 0 until it is found. */
  private final int[] sizes;

  /** The keys lie end to end, each from its start to the next one's. */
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

  /** Adds the key that the two make together. */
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

  /** The value's data, or null. {@link #found} then tells the rest about it. */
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

  int count() {
    return count;
  }

  /** The keys that were found, as the node is told of them. */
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
