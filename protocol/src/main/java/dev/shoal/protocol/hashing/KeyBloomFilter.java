package dev.shoal.protocol.hashing;

import com.google.protobuf.ByteString;

/**
 * A Bloom filter of the key hashes that a node holds, which an analyzer of the first release asks
 * for and uses to move as few bytes as possible. About 1 in 100 of the keys that the node lacks are
 * reported as held.
 */
public final class KeyBloomFilter {
  private static final int BITS_PER_KEY = 10;
  private static final int PROBES = 5;
  private static final int MAX_BYTES = 8 << 20;

  private final byte[] bits;

  private KeyBloomFilter(int bytes) {
    bits = new byte[bytes];
  }

  public static KeyBloomFilter sizedFor(long keys) {
    return new KeyBloomFilter(Math.clamp(keys * BITS_PER_KEY / Byte.SIZE, 8, MAX_BYTES));
  }

  public void add(long keyHash) {
    for (int probe = 0; probe < PROBES; probe++) {
      int bit = bit(keyHash, probe);
      bits[bit >>> 3] |= (byte) (1 << (bit & 7));
    }
  }

  public ByteString toBytes() {
    return ByteString.copyFrom(bits);
  }

  private int bit(long keyHash, int probe) {
    long mixed = WireHashes.mix(keyHash + probe * 0x9e3779b97f4a7c15L);
    return (int) Math.unsignedMultiplyHigh(mixed, (long) bits.length * Byte.SIZE);
  }
}
