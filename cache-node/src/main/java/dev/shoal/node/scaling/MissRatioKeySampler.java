package dev.shoal.node.scaling;

import dev.shoal.protocol.routing.MissRatioSampling;
import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Notes the reads of a few keys, from which control draws the fleet's miss-ratio curve. Every node
 * picks the same keys. For any thread.
 */
public final class MissRatioKeySampler {
  private static final int MOST_KEYS = 1024;

  private final Lock lock = new ReentrantLock();
  private final LongLinkedOpenHashSet keys = new LongLinkedOpenHashSet();
  private volatile long below;

  /** For all but the sampled keys this is one comparison. */
  public void read(long hash) {
    if (MissRatioSampling.rank(hash) < below) {
      note(hash);
    }
  }

  /** Returns the keys noted since the last call, and from now on samples as {@code bits} says. */
  public List<Long> take(int bits) {
    below = MissRatioSampling.threshold(bits);
    lock.lock();
    try {
      List<Long> taken = List.copyOf(keys);
      keys.clear();
      return taken;
    } finally {
      lock.unlock();
    }
  }

  /** A loop never waits. What is lost so is mostly a hot key, which is noted already. */
  private void note(long hash) {
    if (lock.tryLock()) {
      try {
        if (keys.size() < MOST_KEYS) {
          keys.addAndMoveToLast(hash);
        }
      } finally {
        lock.unlock();
      }
    }
  }
}
