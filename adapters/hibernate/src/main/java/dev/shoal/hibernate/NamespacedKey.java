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
  /** The key of a namespace's own guard. Deleting it invalidates every entry of the namespace. */
  static final NamespacedKey GUARD = new NamespacedKey(new byte[0], "");

  /** A longer key is replaced by its SHA-256 digest. */
  private static final int MAX_KEY_BYTES = 512;

  private final byte[] bytes;
  private final Object id;

  NamespacedKey(byte[] bytes, Object id) {
    this.bytes = bytes.length <= MAX_KEY_BYTES ? bytes : sha256().digest(bytes);
    this.id = id;
  }

  /**
   * The key of a table's guard. The name is put in lower case, so that a change under one spelling
   * invalidates the queries that use another.
   */
  static NamespacedKey ofTable(String name) {
    return new NamespacedKey(name.toLowerCase(Locale.ROOT).getBytes(UTF_8), name);
  }

  /**
   * The key of a query's result, which is a digest of the serialized query. Equal queries can
   * serialize differently, which costs only a miss. The bytes are never deserialized.
   */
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

  /** The identifier, table name or query that this key was made from. */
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
