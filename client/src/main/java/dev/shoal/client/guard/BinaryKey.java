package dev.shoal.client.guard;

import dev.shoal.client.Codec;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A key within a {@link GuardedCache}. It is equal to another with the same bytes. */
public final class BinaryKey {
  static final Codec<BinaryKey> CODEC = Codec.of(key -> key.bytes, BinaryKey::new);

  /** A longer key is replaced by its SHA-256 digest. */
  private static final int MAX_KEY_BYTES = 512;

  private final byte[] bytes;

  /** The caller must not change the bytes afterwards. */
  public BinaryKey(byte[] bytes) {
    this.bytes = bytes.length <= MAX_KEY_BYTES ? bytes : sha256().digest(bytes);
  }

  public byte[] toBytes() {
    return bytes.clone();
  }

  /** Returns another key, which is this one with a byte in front of it. */
  public BinaryKey prefixed(byte prefix) {
    return new BinaryKey(ByteBuffer.allocate(1 + bytes.length).put(prefix).put(bytes).array());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof BinaryKey key && Arrays.equals(bytes, key.bytes);
  }

  // Arrays.hashCode gives the keys of small numbers few distinct values.
  @Override
  public int hashCode() {
    int hash = 0;
    for (byte next : bytes) {
      hash = hash * 0x01000193 + next;
    }
    return hash;
  }

  public static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException impossible) {
      throw new IllegalStateException(impossible);
    }
  }
}
