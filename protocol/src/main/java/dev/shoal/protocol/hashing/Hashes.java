package dev.shoal.protocol.hashing;

import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import com.google.protobuf.ByteString;
import java.nio.charset.StandardCharsets;
import java.util.List;

/**
 * The 64-bit names of keys and request types. Programs of different releases exchange them, so they
 * can never change.
 */
public final class Hashes {
  private static final int SLOT_BITS = 12;
  private static final int SLOT_SHIFT = Long.SIZE - SLOT_BITS;
  private static final long SLOT_MASK = -1L << SLOT_SHIFT;
  private static final long REST_MASK = (1L << 40) - 1;
  private static final long NAMESPACE_MASK = ~(SLOT_MASK | REST_MASK);

  /** The number of slots that keys are spread over. */
  public static final int SLOTS = 1 << SLOT_BITS;

  private static final HashFunction FINGERPRINT = Hashing.farmHashFingerprint64();

  private Hashes() {}

  /**
   * A key's hash, never 0. Its top 12 bits are its slot, which a {@code {tag}} in the key decides.
   * The next 12 stand for its namespace, which is what comes before its first colon.
   */
  public static long ofKey(byte[] key) {
    long whole = FINGERPRINT.hashBytes(key).asLong();
    int open = indexOf(key, '{', 0);
    int close = open < 0 ? -1 : indexOf(key, '}', open + 1);
    long slot =
        close > open + 1 ? FINGERPRINT.hashBytes(key, open + 1, close - open - 1).asLong() : whole;
    long namespace = FINGERPRINT.hashBytes(key, 0, Math.max(0, indexOf(key, ':', 0))).asLong();
    return nonZero((slot & SLOT_MASK) | (namespace & NAMESPACE_MASK) | (whole & REST_MASK));
  }

  public static long ofKey(ByteString key) {
    return ofKey(key.toByteArray());
  }

  public static long[] ofKeys(List<ByteString> keys) {
    long[] hashes = new long[keys.size()];
    for (int i = 0; i < hashes.length; i++) {
      hashes[i] = ofKey(keys.get(i));
    }
    return hashes;
  }

  public static int slotOf(long keyHash) {
    return (int) (keyHash >>> SLOT_SHIFT);
  }

  /** The least hash in the slot. A slot's hashes are consecutive, also as signed numbers. */
  public static long firstInSlot(int slot) {
    return (long) slot << SLOT_SHIFT;
  }

  public static long lastInSlot(int slot) {
    return firstInSlot(slot) | ~SLOT_MASK;
  }

  /** The least hash in the slot of a key in the namespace. */
  public static long firstInNamespace(int slot, ByteString namespace) {
    long bits = FINGERPRINT.hashBytes(namespace.toByteArray()).asLong() & NAMESPACE_MASK;
    return firstInSlot(slot) | bits;
  }

  /** The greatest hash with the same slot and namespace. */
  public static long lastInNamespace(long keyHash) {
    return keyHash | REST_MASK;
  }

  /** A request type's hash, never 0. */
  public static long ofRequestType(String name) {
    return nonZero(FINGERPRINT.hashBytes(name.getBytes(StandardCharsets.UTF_8)).asLong());
  }

  /** The request type of a multi-get that names none: the same for the same keys in any order. */
  public static long ofUnnamedRequest(long[] keyHashes) {
    long sum = 0;
    for (long hash : keyHashes) {
      sum += mix(hash);
    }
    return nonZero(sum);
  }

  /** Spreads every bit of the input over the output, one to one (SplitMix64's finalizer). */
  public static long mix(long value) {
    long z = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
    z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
    return z ^ (z >>> 31);
  }

  private static long nonZero(long hash) {
    return hash == 0 ? 1 : hash;
  }

  private static int indexOf(byte[] bytes, char wanted, int from) {
    for (int i = from; i < bytes.length; i++) {
      if (bytes[i] == wanted) {
        return i;
      }
    }
    return -1;
  }
}
