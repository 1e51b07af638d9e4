package dev.shoal.node.tracking;

import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.RequestSample;
import dev.shoal.protocol.hashing.WireHashes;
import it.unimi.dsi.fastutil.longs.Long2IntMap;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.concurrent.atomic.LongAdder;

/**
 * The reads and writes that were sampled between two reports, counted by request type and key hash.
 * Whole calls are sampled, so that keys which are read together stay together. A budget limits both
 * the memory and the time that sampling takes.
 */
final class AccessSampleBuffer {
  /** The largest budget for one report, in key accesses. */
  static final int MAX_BUDGET = 1 << 15;

  /** The part of the budget that a new request type uses, in addition to the length of its name. */
  private static final int TYPE_COST = 8;

  /**
   * When sampling is focused, a call whose reads were all local is this many times less likely to
   * be sampled.
   */
  private static final int LOCAL_CALL_THINNING = 8;

  private static final class RequestTypeReads {
    final String name;
    final Long2IntMap counts;
    int calls;
    int remoteReads;
    int missedReads;
    int skippedReads;

    RequestTypeReads(String name, int keys) {
      this.name = name;
      counts = new Long2IntOpenHashMap(keys);
    }
  }

  private final double rate;
  private final int budget;
  private final boolean focused;
  private final LongAdder offered = new LongAdder();
  private final Long2ObjectMap<RequestTypeReads> byType = new Long2ObjectOpenHashMap<>();
  private final Long2IntMap sizes = new Long2IntOpenHashMap();
  private final Long2IntMap writes = new Long2IntOpenHashMap();
  private long taken;
  private long spent;

  AccessSampleBuffer(double rate, int budget, boolean focused) {
    this.focused = focused;
    this.budget = budget;
    this.rate = rate;
  }

  /**
   * Counts a call of this many keys, and returns whether to sample it. {@code draw} is a uniform
   * random number from 0 to 1.
   */
  boolean offer(int keys, double draw) {
    offered.add(keys);
    return draw < rate;
  }

  /**
   * Returns for how many calls like it this one is to stand, beyond what the sampling rate says.
   */
  int thinningOf(CallReadSet call) {
    return focused && call.local() == call.count() ? LOCAL_CALL_THINNING : 1;
  }

  synchronized void addRead(CallReadSet call) {
    String name = call.requestType();
    if (!take(call.count()) || call.count() == 0) {
      return;
    }
    long type =
        name.isEmpty()
            ? WireHashes.ofUnnamedRequest(call.hashes())
            : WireHashes.ofRequestType(name);
    RequestTypeReads reads = byType.get(type);
    if (reads == null) {
      reads = new RequestTypeReads(name, call.count());
      byType.put(type, reads);
      spent += TYPE_COST + name.length() / Long.BYTES;
    }
    int skipped = (thinningOf(call) - 1) * call.count();
    taken += skipped;
    reads.skippedReads += skipped;
    reads.remoteReads += call.remote();
    reads.missedReads += call.count() - call.local() - call.remote();
    reads.calls++;
    for (int i = 0; i < call.count(); i++) {
      reads.counts.mergeInt(call.hash(i), 1, Integer::sum);
      if (call.size(i) > 0) {
        sizes.put(call.hash(i), call.size(i));
      }
    }
  }

  synchronized void addWrite(long hash) {
    if (take(1)) {
      writes.mergeInt(hash, 1, Integer::sum);
    }
  }

  /** Returns the sampling rate at which the same traffic would use 80% of the budget. */
  synchronized double fittingRate() {
    return spent == 0 ? 1 : Math.min(1, 0.8 * budget / (spent * weight()));
  }

  synchronized void writeTo(NodeReport.Builder report) {
    report.setSampleWeight(weight());
    for (var type : byType.long2ObjectEntrySet()) {
      RequestTypeReads reads = type.getValue();
      RequestSample.Builder sample =
          report.addRequestsBuilder().setRequestType(type.getLongKey()).setName(reads.name);
      sample.setCalls(reads.calls).setSkippedReads(reads.skippedReads);
      sample.setRemoteReads(reads.remoteReads).setMissedReads(reads.missedReads);
      for (var key : reads.counts.long2IntEntrySet()) {
        long hash = key.getLongKey();
        sample.addKeys(hash).addReads(key.getIntValue()).addSizes(sizes.get(hash));
      }
    }
    for (var key : writes.long2IntEntrySet()) {
      report.getWritesBuilder().addKeys(key.getLongKey()).addWrites(key.getIntValue());
    }
  }

  private boolean take(int keys) {
    if (spent >= budget) {
      return false;
    }
    taken += keys;
    spent += keys;
    return true;
  }

  private double weight() {
    return taken == 0 ? 1 : Math.max(1, offered.sum() / (double) taken);
  }
}
