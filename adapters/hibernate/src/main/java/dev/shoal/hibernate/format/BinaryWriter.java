package dev.shoal.hibernate.format;

import java.util.Arrays;

/** Appends tags, numbers and length-prefixed blocks to a growing byte array. */
final class BinaryWriter {
  private byte[] bytes;
  private int size;

  BinaryWriter(int expectedBytes) {
    bytes = new byte[expectedBytes];
  }

  BinaryWriter tag(int tag) {
    reserve(1);
    bytes[size++] = (byte) tag;
    return this;
  }

  /** Writes a ZigZag varint, as Protocol Buffers does, so that numbers near zero take few bytes. */
  BinaryWriter number(long number) {
    long rest = (number << 1) ^ (number >> 63);
    for (; (rest & ~0x7fL) != 0; rest >>>= 7) {
      tag((int) rest | 0x80);
    }
    return tag((int) rest);
  }

  BinaryWriter block(byte[] block) {
    number(block.length);
    reserve(block.length);
    System.arraycopy(block, 0, bytes, size, block.length);
    size += block.length;
    return this;
  }

  byte[] toBytes() {
    return Arrays.copyOf(bytes, size);
  }

  private void reserve(int more) {
    if (size + more > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(2 * bytes.length, size + more));
    }
  }
}
