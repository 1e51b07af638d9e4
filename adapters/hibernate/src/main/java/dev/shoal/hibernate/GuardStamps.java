package dev.shoal.hibernate;

import java.nio.ByteBuffer;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A guard's value is its number. An entry's value begins with the sum of its guards' numbers. */
final class GuardStamps {
  /** The stamp while a guard is being changed, or cannot be read. No entry has it. */
  static final long NONE = 0;

  /** Where an entry's own bytes begin. */
  static final int BYTES = Long.BYTES;

  private GuardStamps() {}

  static long of(byte @Nullable [] value) {
    return value == null || value.length < BYTES ? NONE : ByteBuffer.wrap(value).getLong();
  }

  static byte[] on(long stamp, byte[] entry) {
    return ByteBuffer.allocate(BYTES + entry.length).putLong(stamp).put(entry).array();
  }

  static byte[] newGuard() {
    return on(UUID.randomUUID().getLeastSignificantBits(), new byte[0]);
  }
}
