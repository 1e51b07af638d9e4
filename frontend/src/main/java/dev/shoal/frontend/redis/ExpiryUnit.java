package dev.shoal.frontend.redis;

import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The four ways to give an expiry. Each has the name of its option in {@code SET}. */
enum ExpiryUnit {
  EX(1000, true),
  PX(1, true),
  EXAT(1000, false),
  PXAT(1, false);

  private final int millis;
  private final boolean relative;

  ExpiryUnit(int millis, boolean relative) {
    this.millis = millis;
    this.relative = relative;
  }

  static @Nullable ExpiryUnit named(String option) {
    return Stream.of(values()).filter(unit -> unit.name().equals(option)).findAny().orElse(null);
  }

  /** Reads an argument as a Unix time in milliseconds, which is never {@link RedisItem#NEVER}. */
  long read(RedisCall call, int index) {
    try {
      long time = Math.multiplyExact(call.integer(index), millis);
      return Math.max(1, relative ? Math.addExact(time, call.keyspace().nowMillis()) : time);
    } catch (ArithmeticException e) {
      throw invalid(call);
    }
  }

  long readPositive(RedisCall call, int index) {
    if (call.integer(index) <= 0) {
      throw invalid(call);
    }
    return read(call, index);
  }

  /** Expresses a Unix time in milliseconds in this unit, to the nearest whole one. */
  long express(long expiryMillis, long nowMillis) {
    return (Math.max(0, expiryMillis - (relative ? nowMillis : 0)) + millis / 2) / millis;
  }

  private static RedisException invalid(RedisCall call) {
    return new RedisException("ERR invalid expire time in '" + call.name() + "' command");
  }
}
