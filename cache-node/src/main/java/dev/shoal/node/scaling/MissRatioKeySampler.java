package dev.shoal.node.scaling;

import dev.shoal.protocol.routing.MissRatioSampling;
import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Records the reads of a small sample of the keys, from which fleet control estimates the fleet's
 * miss-ratio curve. Keys are sampled by hash, as {@link MissRatioSampling} says, so every node
 * picks the same ones. Any thread may use it.
 */
public final class MissRatioKeySampler {
  private static final int MAX_KEYS = 1024;

  private final Lock lock = new ReentrantLock();
  private final LongLinkedOpenHashSet keys = new LongLinkedOpenHashSet();
  private volatile long threshold;

  /**
   * Records a read. For a key outside the sample, this costs one multiplication and one comparison.
   */
  public void read(long hash) {
    if (MissRatioSampling.rank(hash) < threshold) {
      note(hash);
    }
  }

  /**
   * Returns the keys that were read since the last call. From then on it samples one key in 2 to
   * the power of {@code bits}.
   */
  public List<Long> take(int bits) {
    threshold = MissRatioSampling.threshold(bits);
    lock.lock();
    try {
      List<Long> taken = List.copyOf(keys);
      keys.clear();
      return taken;
    } finally {
      lock.unlock();
    }
  }

  /**
   * Skips the key if another thread has the lock, so that a client's read never waits for sampling.
   * A key that is skipped is usually a hot one, which has been recorded already.
   */
  private void note(long hash) {
    if (lock.tryLock()) {
      try {
        if (keys.size() < MAX_KEYS) {
          keys.addAndMoveToLast(hash);
        }
      } finally {
        lock.unlock();
      }
    }
  }
}
