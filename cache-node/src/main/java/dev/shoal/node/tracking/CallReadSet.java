package dev.shoal.node.tracking;

import dev.shoal.cache.v1.Outcome;
import java.util.Arrays;

/**
 * The keys that one call read, with their sizes and outcomes. A caller may reuse one instance for
 * many calls.
 */
public final class CallReadSet {
  private String requestType = "";
  private long[] hashes;
  private int[] sizes;
  private int count;
  private int local;
  private int remote;

  public CallReadSet(int expectedKeys) {
    hashes = new long[Math.max(1, expectedKeys)];
    sizes = new int[hashes.length];
  }

  /** Starts over for another call. The request type is empty if the call names none. */
  public CallReadSet begin(String type) {
    requestType = type;
    count = 0;
    local = 0;
    remote = 0;
    return this;
  }

  /**
   * Adds a key. A key that another caller is filling is left out, because the client will ask for
   * it again and it would then be counted twice.
   *
   * @param size the bytes of the key and its value together, or 0 for a miss
   */
  public void add(long hash, int size, Outcome outcome) {
    if (outcome == Outcome.OUTCOME_FILLING) {
      return;
    }
    if (count == hashes.length) {
      hashes = Arrays.copyOf(hashes, 2 * count);
      sizes = Arrays.copyOf(sizes, 2 * count);
    }
    hashes[count] = hash;
    sizes[count++] = size;
    local += outcome == Outcome.OUTCOME_LOCAL ? 1 : 0;
    remote += outcome == Outcome.OUTCOME_REMOTE ? 1 : 0;
  }

  public int count() {
    return count;
  }

  public long hash(int index) {
    return hashes[index];
  }

  public int size(int index) {
    return sizes[index];
  }

  String requestType() {
    return requestType;
  }

  long[] hashes() {
    return Arrays.copyOf(hashes, count);
  }

  int local() {
    return local;
  }

  int remote() {
    return remote;
  }
}
