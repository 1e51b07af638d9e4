package dev.shoal.frontend.memcached;

import dev.shoal.memory.CopyReader;

/** One thread's way to the copies of the node that it runs in. */
public interface LocalCopyAccess {
  CopyReader reader();

  /**
   * Counts a call that was answered wholly from the reader.
   *
   * @param sizes of each key and its value together
   */
  void served(long[] hashes, int[] sizes, int count);
}
