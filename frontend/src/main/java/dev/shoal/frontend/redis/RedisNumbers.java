package dev.shoal.frontend.redis;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.primitives.Longs;
import com.google.protobuf.ByteString;
import java.math.BigDecimal;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;

/** Arithmetic on numbers that are kept as decimal text, with Redis's rules for what is a number. */
final class RedisNumbers {
  static final String NOT_AN_INTEGER = "ERR value is not an integer or out of range";
  static final String NOT_A_FLOAT = "ERR value is not a valid float";

  private static final int MAX_INTEGER_BYTES = 20;
  private static final int MAX_FLOAT_BYTES = 512;
  private static final int MAX_FLOAT_EXPONENT = 400;
  private static final int FLOAT_DECIMALS = 17;

  private RedisNumbers() {}

  /** Only the shortest spelling of a number counts, so a plus sign or a leading zero is refused. */
  static long parseInteger(ByteString digits, String refusal) {
    String text = digits.size() > MAX_INTEGER_BYTES ? "" : digits.toString(ISO_8859_1);
    Long number = Longs.tryParse(text);
    if (number == null || !number.toString().equals(text)) {
      throw new RedisException(refusal);
    }
    return number;
  }

  /** The limits on length and exponent keep a short input from making a huge number. */
  static BigDecimal parseFloat(ByteString digits, String refusal) {
    try {
      BigDecimal number =
          new BigDecimal(digits.size() > MAX_FLOAT_BYTES ? "" : digits.toString(ISO_8859_1));
      if (Math.abs((long) number.precision() - number.scale()) > MAX_FLOAT_EXPONENT) {
        throw new RedisException(refusal);
      }
      return number;
    } catch (NumberFormatException e) {
      throw new RedisException(refusal);
    }
  }

  /** Adds to a stored integer, which counts as 0 if it is absent. */
  static long add(@Nullable ByteString stored, long amount, String refusal) {
    try {
      return Math.addExact(stored == null ? 0 : parseInteger(stored, refusal), amount);
    } catch (ArithmeticException e) {
      throw new RedisException("ERR increment or decrement would overflow");
    }
  }

  static ByteString addFloat(@Nullable ByteString stored, BigDecimal amount, String refusal) {
    BigDecimal sum = stored == null ? amount : parseFloat(stored, refusal).add(amount);
    return ByteString.copyFromUtf8(
        sum.setScale(FLOAT_DECIMALS, RoundingMode.HALF_EVEN).stripTrailingZeros().toPlainString());
  }

  static ByteString format(long number) {
    return ByteString.copyFromUtf8(Long.toString(number));
  }
}
