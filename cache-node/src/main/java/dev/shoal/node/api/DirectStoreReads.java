package dev.shoal.node.api;

import dev.shoal.cache.v1.Outcome;
import dev.shoal.frontend.api.LocalCopyAccess;
import dev.shoal.memory.CopyReader;
import dev.shoal.node.coherence.CoherentNode;
import dev.shoal.node.cores.CoreEventLoop;
import dev.shoal.node.store.StoreReader;
import dev.shoal.node.tracking.AccessTracker;
import dev.shoal.node.tracking.CallReadSet;

/**
 * Gives one front-end thread direct access to the local store, and counts its reads like any
 * others.
 */
public final class DirectStoreReads implements LocalCopyAccess {
  private final AccessTracker tracker;
  private final StoreReader store;
  private final CallReadSet call = new CallReadSet(1);

  public DirectStoreReads(CoherentNode node, AccessTracker tracker) {
    this.tracker = tracker;
    store = node.store().newReader();
  }

  @Override
  public CopyReader reader() {
    return store.copies();
  }

  @Override
  public void served(String requestType, long[] hashes, int[] sizes, int from, int to) {
    CoreEventLoop.count(to - from);
    call.begin(requestType);
    for (int i = from; i < to; i++) {
      store.recordRead(hashes[i]);
      call.add(hashes[i], sizes[i], Outcome.OUTCOME_LOCAL);
    }
    tracker.read(call);
  }
}
