package dev.shoal.memory;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * The 64-bit hash that stands for a key throughout the fleet. It is never 0. The top 12 bits are
 * the key's slot, which depends only on the {@code {tag}} if the key has one. The next 12 bits are
 * a hash of its namespace, which is the text before its first colon.
 *
 * <p>Programs of different releases exchange these hashes, so the function can never change. Anyone
 * can compute it, so a hash table must mix in a secret of its own before it chooses a bucket.
 */
public final class KeyHash {
  public static final int SLOT_SHIFT = 52;
  public static final int SLOTS = 1 << (Long.SIZE - SLOT_SHIFT);
  public static final long SLOT_MASK = -1L << SLOT_SHIFT;
  public static final long REST_MASK = (1L << 40) - 1;

  private static final long NAMESPACE_MASK = ~(SLOT_MASK | REST_MASK);
  private static final long GOLDEN = 0x9e3779b97f4a7c15L;
  private static final long EACH_BYTE = 0x0101010101010101L;
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private KeyHash() {}

  /**
   * Returns the hash of the key whose bytes run from {@code from} up to but excluding {@code to}.
   */
  public static long of(byte[] bytes, int from, int to) {
    long whole = ofBytes(bytes, from, to);
    int open = indexOf(bytes, '{', from, to);
    int close = open < 0 ? -1 : indexOf(bytes, '}', open + 1, to);
    long slot = close > open + 1 ? ofBytes(bytes, open + 1, close) : whole;
    long namespace = ofNamespace(bytes, from, Math.max(from, indexOf(bytes, ':', from, to)));
    long hash = (slot & SLOT_MASK) | namespace | (whole & REST_MASK);
    return hash == 0 ? 1 : hash;
  }

  /** Returns the 12 bits, in position, that the hashes of all keys in the namespace share. */
  public static long ofNamespace(byte[] bytes, int from, int to) {
    return ofBytes(bytes, from, to) & NAMESPACE_MASK;
  }

  public static int slotOf(long hash) {
    return (int) (hash >>> SLOT_SHIFT);
  }

  /** Mixes the bits of a value, one to one. This is the finalizer of SplitMix64. */
  public static long mix(long value) {
    long z = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
    z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
    return z ^ (z >>> 31);
  }

  /**
   * Returns the index of the first byte that equals {@code wanted}, or -1. It compares eight bytes
   * at a time within one word.
   */
  public static int indexOf(byte[] bytes, char wanted, int from, int to) {
    for (int at = from; at < to; at += Long.BYTES) {
      long differences = word(bytes, at, to) ^ (wanted * EACH_BYTE);
      long zeroes = (differences - EACH_BYTE) & ~differences & (EACH_BYTE << 7);
      if (zeroes != 0) {
        return at + (Long.numberOfTrailingZeros(zeroes) >>> 3);
      }
    }
    return -1;
  }

  /** Reads eight bytes as a little-endian word. Bytes at or after {@code to} are read as 0. */
  static long word(byte[] bytes, int at, int to) {
    int missing = at + Long.BYTES - to;
    if (missing <= 0) {
      return (long) WORD.get(bytes, at);
    }
    if (to >= Long.BYTES) {
      return (long) WORD.get(bytes, to - Long.BYTES) >>> (missing * Byte.SIZE);
    }
    long word = 0;
    for (int i = to - 1; i >= at; i--) {
      word = word << Byte.SIZE | (bytes[i] & 0xff);
    }
    return word;
  }

  private static long ofBytes(byte[] bytes, int from, int to) {
    long state = (to - from + 1) * GOLDEN;
    for (int at = from; at < to; at += Long.BYTES) {
      long input = state ^ word(bytes, at, to);
      state = Math.multiplyHigh(input, GOLDEN) ^ (input * GOLDEN);
    }
    return mix(state);
  }
}
