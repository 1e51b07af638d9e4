package dev.shoal.hibernate;

import java.nio.ByteBuffer;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes the stamps that tie entries to their guards, which {@link ShoalRegionFactory}
 * explains. A guard's value is a random 64-bit number. An entry's value begins with a stamp made
 * from the numbers that its guards had before it was loaded, and the entry is valid only while they
 * still give that stamp.
 */
final class GuardStamps {
  /**
   * Stands for a guard that is being changed or cannot be read. No entry is stored with this stamp.
   */
  static final long NONE = 0;

  /** The length of a stamp, and so the offset at which an entry's own bytes begin. */
  static final int BYTES = Long.BYTES;

  private GuardStamps() {}

  static long of(byte @Nullable [] value) {
    return value == null || value.length < BYTES ? NONE : ByteBuffer.wrap(value).getLong();
  }

  static byte[] prepend(long stamp, byte[] entry) {
    return ByteBuffer.allocate(BYTES + entry.length).putLong(stamp).put(entry).array();
  }

  static byte[] newGuard() {
    return prepend(UUID.randomUUID().getLeastSignificantBits(), new byte[0]);
  }
}
