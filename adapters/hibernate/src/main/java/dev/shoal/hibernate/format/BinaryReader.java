package dev.shoal.hibernate.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;

/**
 * Reads what {@link BinaryWriter} wrote. It throws on input that is cut short, and checks each
 * length against the input, so that a corrupt one cannot cause a large allocation.
 */
final class BinaryReader {
  private final byte[] bytes;
  private int at;

  BinaryReader(byte[] bytes) {
    this.bytes = bytes;
  }

  int tag() {
    return bytes[at++];
  }

  long number() {
    long zigzag = 0;
    for (int shift = 0, next = -1; next < 0; shift += 7) {
      next = tag();
      zigzag |= (next & 0x7fL) << shift;
    }
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }

  /**
   * Reads a count of items that follow. Each takes at least a byte, so a count above the bytes that
   * remain is refused.
   */
  int count() {
    long count = number();
    if (count < 0 || count > bytes.length - at) {
      throw new IllegalArgumentException("a cached value is cut short");
    }
    return (int) count;
  }

  byte[] block() {
    int length = count();
    at += length;
    return Arrays.copyOfRange(bytes, at - length, at);
  }

  String text() {
    int length = count();
    at += length;
    return new String(bytes, at - length, length, UTF_8);
  }
}
