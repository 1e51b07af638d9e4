package dev.shoal.hibernate;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Locale;
import org.hibernate.cache.spi.QueryKey;
import org.jspecify.annotations.Nullable;

/** A key within a {@link CacheNamespace}. It is equal to another with the same bytes. */
final class NamespacedKey {
  /** The guard of the namespace that it is in. */
  static final NamespacedKey GUARD = new NamespacedKey(new byte[0], "");

  private static final int LONGEST = 512;

  private final byte[] bytes;
  private final Object id;

  NamespacedKey(byte[] bytes, Object id) {
    this.bytes = bytes.length <= LONGEST ? bytes : sha256().digest(bytes);
    this.id = id;
  }

  /** Two spellings of a table's name must not miss each other's changes. */
  static NamespacedKey ofTable(String name) {
    return new NamespacedKey(name.toLowerCase(Locale.ROOT).getBytes(UTF_8), name);
  }

  /** Equal queries can serialize differently, which costs only a miss. Nothing reads it back. */
  static NamespacedKey ofQuery(QueryKey query) throws IOException {
    MessageDigest digest = sha256();
    try (var out =
        new ObjectOutputStream(new DigestOutputStream(OutputStream.nullOutputStream(), digest))) {
      out.writeObject(query);
    }
    return new NamespacedKey(digest.digest(), query);
  }

  byte[] bytes() {
    return bytes;
  }

  /** What Hibernate made the key from. */
  Object id() {
    return id;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof NamespacedKey key && Arrays.equals(bytes, key.bytes);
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

  private static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException impossible) {
      throw new IllegalStateException(impossible);
    }
  }
}
