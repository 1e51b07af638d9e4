package dev.shoal.node.holder;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.Value;
import dev.shoal.fleet.v1.Write;
import dev.shoal.fleet.v1.WriteKind;
import org.jspecify.annotations.Nullable;

/**
 * A write of one key, as a client asks for it.
 *
 * @param value the value to keep, or null to leave the key absent
 */
public record KeyWrite(ByteString key, Write write, @Nullable Value value) {
  public static KeyWrite set(ByteString key, @Nullable Value value) {
    return new KeyWrite(key, kind(WriteKind.WRITE_KIND_SET).build(), value);
  }

  public static KeyWrite fill(ByteString key, long lease, @Nullable Value value) {
    return new KeyWrite(key, kind(WriteKind.WRITE_KIND_FILL).setLease(lease).build(), value);
  }

  public static KeyWrite begin(ByteString key) {
    return new KeyWrite(key, kind(WriteKind.WRITE_KIND_BEGIN).build(), null);
  }

  public static KeyWrite end(ByteString key, long lease, @Nullable Value value) {
    return new KeyWrite(key, kind(WriteKind.WRITE_KIND_END).setLease(lease).build(), value);
  }

  public static KeyWrite swap(ByteString key, long expectedVersion, @Nullable Value value) {
    Write write = kind(WriteKind.WRITE_KIND_SWAP).setExpectedVersion(expectedVersion).build();
    return new KeyWrite(key, write, value);
  }

  public int bytes() {
    return key.size() + (value == null ? 0 : value.getData().size());
  }

  private static Write.Builder kind(WriteKind kind) {
    return Write.newBuilder().setKind(kind);
  }
}
