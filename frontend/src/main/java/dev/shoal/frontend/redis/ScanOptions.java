package dev.shoal.frontend.redis;

import com.google.common.base.Ascii;
import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.ScanRequest;
import dev.shoal.protocol.limits.CacheApiLimits;
import org.jspecify.annotations.Nullable;

/**
 * The arguments of {@code SCAN} and {@code HSCAN}. {@code COUNT} is checked and then ignored,
 * because a small page costs the fleet as much as a full one.
 */
record ScanOptions(long cursor, @Nullable ByteString pattern, @Nullable String type) {
  static ScanOptions read(RedisCall call, int cursorIndex, boolean takesType) {
    long cursor;
    try {
      cursor = Long.parseUnsignedLong(call.quoted(cursorIndex));
    } catch (NumberFormatException e) {
      throw new RedisException("ERR invalid cursor");
    }
    ByteString pattern = null;
    String type = null;
    for (int i = cursorIndex + 1; i < call.size(); i += 2) {
      String option = i + 1 < call.size() ? call.keyword(i) : "";
      if (option.equals("MATCH")) {
        pattern = checkedPattern(call.bytes(i + 1));
      } else if (option.equals("TYPE") && takesType) {
        type = Ascii.toLowerCase(call.quoted(i + 1));
      } else if (!option.equals("COUNT") || call.integer(i + 1) < 1) {
        throw RedisException.syntax();
      }
    }
    return new ScanOptions(cursor, pattern, type);
  }

  static ByteString checkedPattern(ByteString pattern) {
    CacheApiLimits.checkScan(ScanRequest.newBuilder().setPattern(pattern).build());
    return pattern;
  }
}
