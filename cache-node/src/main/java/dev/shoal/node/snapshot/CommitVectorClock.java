package dev.shoal.node.snapshot;

import dev.shoal.fleet.v1.VectorClock;
import dev.shoal.memory.VersionHeader;
import it.unimi.dsi.fastutil.ints.Int2LongArrayMap;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongMaps;
import java.util.Map;

/**
 * An immutable vector clock, with a position in each home's commit log. Positions restart from zero
 * in every epoch, and any clock of an earlier epoch comes before any clock of a later one.
 */
final class CommitVectorClock {
  private final int epoch;
  private final Int2LongMap positions;

  private CommitVectorClock(int epoch, Int2LongMap positions) {
    this.epoch = epoch;
    this.positions = positions;
  }

  static CommitVectorClock startOf(int epoch) {
    return new CommitVectorClock(epoch, new Int2LongArrayMap());
  }

  static CommitVectorClock of(VectorClock message) {
    int homes = Math.min(message.getHomesCount(), message.getPositionsCount());
    Int2LongMap positions = new Int2LongArrayMap(homes);
    for (int i = 0; i < homes; i++) {
      positions.put(message.getHomes(i), message.getPositions(i));
    }
    return new CommitVectorClock(message.getEpoch(), positions);
  }

  static CommitVectorClock of(VersionHeader header) {
    Int2LongMap positions = new Int2LongArrayMap(header.entries());
    for (int i = 0; i < header.entries(); i++) {
      positions.put(header.home(i), header.position(i));
    }
    return new CommitVectorClock(header.epoch(), positions);
  }

  Map<Integer, Long> positions() {
    return Int2LongMaps.unmodifiable(positions);
  }

  int epoch() {
    return epoch;
  }

  long at(int home) {
    return positions.get(home);
  }

  CommitVectorClock with(int home, long position) {
    Int2LongMap next = new Int2LongArrayMap(positions);
    next.put(home, position);
    return new CommitVectorClock(epoch, next);
  }

  /** Returns the earliest clock that covers both this one and the other. */
  CommitVectorClock merge(CommitVectorClock other) {
    if (other.epoch != epoch) {
      return other.epoch > epoch ? other : this;
    }
    CommitVectorClock merged = this;
    for (var entry : other.positions.int2LongEntrySet()) {
      if (entry.getLongValue() > at(entry.getIntKey())) {
        merged = merged.with(entry.getIntKey(), entry.getLongValue());
      }
    }
    return merged;
  }

  /** Returns a rough estimate of the clock's size on the heap. */
  int bytes() {
    return 96 + 12 * positions.size();
  }

  VersionHeader toHeader(long run) {
    return new VersionHeader(
        run, epoch, positions.keySet().toIntArray(), positions.values().toLongArray());
  }

  VectorClock toMessage() {
    VectorClock.Builder message = VectorClock.newBuilder().setEpoch(epoch);
    for (var entry : positions.int2LongEntrySet()) {
      message.addHomes(entry.getIntKey()).addPositions(entry.getLongValue());
    }
    return message.build();
  }
}
