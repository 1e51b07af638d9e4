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
   * @param sizes for each key, the bytes of the key and its value together
   */
  void served(long[] hashes, int[] sizes, int count);
}
