package dev.shoal.memory;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * A key's 64-bit name, never 0. The top 12 bits are its slot, which a {@code {tag}} in the key
 * decides. The next 12 stand for its namespace, which is what comes before its first colon.
 *
 * <p>Programs of different releases exchange these, so they can never change. Anyone can compute
 * them, so a table mixes in a secret of its own before it chooses a place.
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

  /** The hash of the key that lies in {@code bytes} from {@code from} up to {@code to}. */
  public static long of(byte[] bytes, int from, int to) {
    long whole = ofBytes(bytes, from, to);
    int open = indexOf(bytes, '{', from, to);
    int close = open < 0 ? -1 : indexOf(bytes, '}', open + 1, to);
    long slot = close > open + 1 ? ofBytes(bytes, open + 1, close) : whole;
    long namespace = ofNamespace(bytes, from, Math.max(from, indexOf(bytes, ':', from, to)));
    long hash = (slot & SLOT_MASK) | namespace | (whole & REST_MASK);
    return hash == 0 ? 1 : hash;
  }

  /** The bits that all keys of a namespace have in their hashes. */
  public static long ofNamespace(byte[] bytes, int from, int to) {
    return ofBytes(bytes, from, to) & NAMESPACE_MASK;
  }

  public static int slotOf(long hash) {
    return (int) (hash >>> SLOT_SHIFT);
  }

  /** Spreads every bit of the input over the output, one to one (SplitMix64's finalizer). */
  public static long mix(long value) {
    long z = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
    z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
    return z ^ (z >>> 31);
  }

  /** The first such byte, or -1. It compares eight at a time. */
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

  /** Up to eight bytes, with zeroes for those from {@code to} on. */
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
