package dev.shoal.node.snapshot;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.cache.v1.Value;
import dev.shoal.memory.ItemFormat;
import org.jspecify.annotations.Nullable;

/**
 * One version of a key, which is either a value or the key's absence.
 *
 * @param creation the clock of the commit that made this version
 * @param id the epoch and the home's position in {@code creation}, or 0 if there is no value
 */
record VersionedValue(CommitVectorClock creation, long id, ByteString key, @Nullable Value value) {
  /**
   * Marks a version that was evicted. It is visible to every snapshot, and a transaction that reads
   * it is aborted as too old.
   */
  static final VersionedValue LOST =
      new VersionedValue(CommitVectorClock.startOf(0), -1, ByteString.EMPTY, null);

  private static final int POSITION_BITS = 40;

  static VersionedValue absent(CommitVectorClock since) {
    return new VersionedValue(since, 0, ByteString.EMPTY, null);
  }

  static long idOf(int epoch, long position) {
    return (long) epoch << POSITION_BITS | position;
  }

  boolean isLost() {
    return id == LOST.id;
  }

  /**
   * Returns whether this version has a value for the key. It does not if the value has expired, or
   * belongs to another key with the same hash.
   */
  boolean hasValueFor(ByteString wanted, long epochSecond) {
    return value != null && key.equals(wanted) && !hasExpired(epochSecond);
  }

  boolean hasExpired(long epochSecond) {
    return value != null && ItemFormat.hasExpired(value.getExpiresAt(), epochSecond);
  }

  GetResult.Builder resultFor(ByteString wanted, long epochSecond) {
    GetResult.Builder result = GetResult.newBuilder().setOutcome(Outcome.OUTCOME_MISS);
    return value != null && hasValueFor(wanted, epochSecond)
        ? result.setOutcome(Outcome.OUTCOME_LOCAL).setValue(value).setVersion(id)
        : result;
  }

  /**
   * Returns a rough estimate of the version's size on the heap, including the map entries that
   * refer to it.
   */
  int bytes() {
    return 256 + creation.bytes() + key.size() + (value == null ? 0 : value.getData().size());
  }
}
