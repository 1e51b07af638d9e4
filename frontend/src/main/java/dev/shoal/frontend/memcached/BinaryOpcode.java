package dev.shoal.frontend.memcached;

import dev.shoal.protocol.limits.CacheApiLimits;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The commands of memcached's binary protocol, and the shape that a request for each must have. */
enum BinaryOpcode {
  GET(0x00, 0x09, 0, Body.KEY),
  SET(0x01, 0x11, 8, Body.KEY_AND_VALUE),
  ADD(0x02, 0x12, 8, Body.KEY_AND_VALUE),
  REPLACE(0x03, 0x13, 8, Body.KEY_AND_VALUE),
  DELETE(0x04, 0x14, 0, Body.KEY),
  INCREMENT(0x05, 0x15, 20, Body.KEY),
  DECREMENT(0x06, 0x16, 20, Body.KEY),
  QUIT(0x07, 0x17, 0, Body.NOTHING),
  FLUSH(0x08, 0x18, 4, Body.NOTHING),
  NOOP(0x0a, -1, 0, Body.NOTHING),
  VERSION(0x0b, -1, 0, Body.NOTHING),
  GET_WITH_KEY(0x0c, 0x0d, 0, Body.KEY),
  APPEND(0x0e, 0x19, 0, Body.KEY_AND_VALUE),
  PREPEND(0x0f, 0x1a, 0, Body.KEY_AND_VALUE),
  STAT(0x10, -1, 0, Body.OPTIONAL_KEY),
  TOUCH(0x1c, -1, 4, Body.KEY),
  GET_AND_TOUCH(0x1d, 0x1e, 4, Body.KEY),
  GET_AND_TOUCH_WITH_KEY(0x23, 0x24, 4, Body.KEY),
  UNKNOWN(-1, -1, 0, Body.NOTHING);

  private enum Body {
    NOTHING,
    OPTIONAL_KEY,
    KEY,
    KEY_AND_VALUE
  }

  private static final BinaryOpcode[] BY_CODE = new BinaryOpcode[256];

  static {
    Arrays.fill(BY_CODE, UNKNOWN);
    for (BinaryOpcode opcode : values()) {
      IntStream.of(opcode.code, opcode.quietCode)
          .filter(code -> code >= 0)
          .forEach(code -> BY_CODE[code] = opcode);
    }
  }

  private final int code;
  private final int quietCode;
  private final int extrasBytes;
  private final Body body;

  /** A code of -1 means that the command has no such form. */
  BinaryOpcode(int code, int quietCode, int extrasBytes, Body body) {
    this.code = code;
    this.quietCode = quietCode;
    this.extrasBytes = extrasBytes;
    this.body = body;
  }

  static BinaryOpcode of(int code) {
    return BY_CODE[code];
  }

  static boolean isQuiet(int code) {
    return of(code).quietCode == code;
  }

  boolean isPlainGet() {
    return this == GET || this == GET_WITH_KEY;
  }

  boolean returnsKey() {
    return this == GET_WITH_KEY || this == GET_AND_TOUCH_WITH_KEY;
  }

  boolean accepts(int extras, int key, long value) {
    boolean extrasFit = extras == extrasBytes || (this == FLUSH && extras == 0);
    return extrasFit
        && key <= CacheApiLimits.MEMCACHED_KEY_BYTES
        && switch (body) {
          case NOTHING -> key == 0 && value == 0;
          case OPTIONAL_KEY -> value == 0;
          case KEY -> key > 0 && value == 0;
          case KEY_AND_VALUE -> key > 0 && value >= 0;
        };
  }
}
