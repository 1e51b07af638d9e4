package dev.shoal.node.snapshot;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.cache.v1.Value;
import dev.shoal.memory.ItemFormat;
import org.jspecify.annotations.Nullable;

/**
 * One state of the key under some hash.
 *
 * @param id the epoch and the home's entry of {@code creation}, or 0 if there is no value
 */
record VersionedValue(CommitVectorClock creation, long id, ByteString key, @Nullable Value value) {
  /** Stands where a value was evicted. Everyone may see it, and whoever does has come too late. */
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

  /** Another key with the same hash, and a value that has expired, count as none. */
  boolean hasValueFor(ByteString wanted, long epochSecond) {
    return value != null
        && key.equals(wanted)
        && !ItemFormat.hasExpired(value.getExpiresAt(), epochSecond);
  }

  GetResult.Builder resultFor(ByteString wanted, long epochSecond) {
    GetResult.Builder result = GetResult.newBuilder().setOutcome(Outcome.OUTCOME_MISS);
    return value != null && hasValueFor(wanted, epochSecond)
        ? result.setOutcome(Outcome.OUTCOME_LOCAL).setValue(value).setVersion(id)
        : result;
  }

  /** Roughly what it takes on the heap, with the entries that lead to it. */
  int bytes() {
    return 256 + creation.bytes() + key.size() + (value == null ? 0 : value.getData().size());
  }
}
