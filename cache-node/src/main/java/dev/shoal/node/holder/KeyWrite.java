package dev.shoal.node.holder;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.Value;
import dev.shoal.fleet.v1.Write;
import dev.shoal.fleet.v1.WriteKind;
import dev.shoal.node.store.ObjectCopy;
import dev.shoal.protocol.values.RedisValueFlags;
import org.jspecify.annotations.Nullable;

/**
 * A write of one key, as a client asks for it.
 *
 * @param lease the lease that a fill or the end of a write gives back, or 0
 * @param expectedVersion the version that a swap requires, or 0
 * @param value the value to keep, or null to leave the key absent
 * @param discard whether this removes a value whose source has not changed
 */
public record KeyWrite(
    ByteString key,
    WriteKind kind,
    long lease,
    long expectedVersion,
    @Nullable Value value,
    boolean discard) {
  public static KeyWrite set(ByteString key, Value value) {
    return new KeyWrite(key, WriteKind.WRITE_KIND_SET, 0, 0, value, false);
  }

  public static KeyWrite delete(ByteString key, boolean discard) {
    return new KeyWrite(key, WriteKind.WRITE_KIND_SET, 0, 0, null, discard);
  }

  public static KeyWrite fill(ByteString key, long lease, @Nullable Value value) {
    return new KeyWrite(key, WriteKind.WRITE_KIND_FILL, lease, 0, value, false);
  }

  public static KeyWrite begin(ByteString key) {
    return new KeyWrite(key, WriteKind.WRITE_KIND_BEGIN, 0, 0, null, false);
  }

  public static KeyWrite end(ByteString key, long lease, @Nullable Value value) {
    return new KeyWrite(key, WriteKind.WRITE_KIND_END, lease, 0, value, false);
  }

  public static KeyWrite swap(ByteString key, long expectedVersion, @Nullable Value value) {
    return new KeyWrite(key, WriteKind.WRITE_KIND_SWAP, 0, expectedVersion, value, false);
  }

  public int bytes() {
    return key.size() + (value == null ? 0 : value.getData().size());
  }

  /**
   * Returns the request to the key's home. The generation is that of the writer's claim, or 0 if it
   * has no value to keep.
   */
  Write.Builder toRequest(long generation) {
    return Write.newBuilder()
        .setKind(kind)
        .setLease(lease)
        .setExpectedVersion(expectedVersion)
        .setGeneration(generation)
        .setDiscard(discard);
  }

  /**
   * Returns whether this is a swap of the given copy for one that differs only by expiring later.
   */
  boolean onlyExtends(@Nullable ObjectCopy current) {
    if (current == null || value == null || current.version() != expectedVersion) {
      return false;
    }
    Value old = current.value();
    long oldExpiry = RedisValueFlags.expiryMillis(old.getFlags(), old.getExpiresAt());
    long newExpiry = RedisValueFlags.expiryMillis(value.getFlags(), value.getExpiresAt());
    return oldExpiry != 0
        && (newExpiry == 0 || newExpiry >= oldExpiry)
        && RedisValueFlags.withoutMillis(old.getFlags())
            == RedisValueFlags.withoutMillis(value.getFlags())
        && old.getData().equals(value.getData());
  }
}
