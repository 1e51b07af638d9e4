package dev.shoal.node.api;

import dev.shoal.cache.v1.Outcome;
import dev.shoal.memory.CopyReader;
import dev.shoal.node.coherence.Node;
import dev.shoal.node.cores.Core;
import dev.shoal.node.store.StoreReader;
import dev.shoal.node.tracking.Accesses;
import dev.shoal.node.tracking.Tracker;
import dev.shoal.protocol.memcached.LocalCopies;

/** Lets one thread read the store for itself, and counts what it reads like any other read. */
public final class DirectReads implements LocalCopies {
  private final Tracker tracker;
  private final StoreReader store;
  private final Accesses call = new Accesses(1);

  public DirectReads(Node node, Tracker tracker) {
    this.tracker = tracker;
    store = node.store().newReader();
  }

  @Override
  public CopyReader reader() {
    return store.copies();
  }

  @Override
  public void served(long[] hashes, int[] sizes, int count) {
    Core.count(count);
    call.begin("");
    for (int i = 0; i < count; i++) {
      store.warm(hashes[i]);
      call.add(hashes[i], sizes[i], Outcome.OUTCOME_LOCAL);
    }
    tracker.read(call);
  }
}
