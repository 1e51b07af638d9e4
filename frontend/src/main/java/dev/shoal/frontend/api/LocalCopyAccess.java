package dev.shoal.frontend.api;

import dev.shoal.memory.CopyReader;

/**
 * Lets one event loop read the node's store directly, without going through the {@link CacheApi}.
 */
public interface LocalCopyAccess {
  CopyReader reader();

  /**
   * Counts a call whose keys were all found through the reader.
   *
   * @param requestType empty if the call names none
   * @param sizes for each key, the bytes of the key and its value together
   * @param from the index of the call's first key in the arrays
   * @param to the index after that of its last key
   */
  void served(String requestType, long[] hashes, int[] sizes, int from, int to);
}
