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

  /** The number of slots that keys are spread over. */
  public static final int SLOTS = 1 << SLOT_BITS;

  private static final HashFunction FINGERPRINT = Hashing.farmHashFingerprint64();

  private Hashes() {}

  /** A key's hash, never 0. Its top bits are its slot, which a {@code {tag}} in the key decides. */
  public static long ofKey(byte[] key) {
    long hash = FINGERPRINT.hashBytes(key).asLong();
    int open = indexOf(key, '{', 0);
    int close = open < 0 ? -1 : indexOf(key, '}', open + 1);
    if (close > open + 1) {
      long tag = FINGERPRINT.hashBytes(key, open + 1, close - open - 1).asLong();
      hash = (tag >>> SLOT_SHIFT << SLOT_SHIFT) | (hash << SLOT_BITS >>> SLOT_BITS);
    }
    return nonZero(hash);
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
