package dev.shoal.sidecar.http1;

import io.netty.buffer.ByteBuf;
import java.util.HexFormat;

/** Follows a body as it passes, to find its end. */
public final class HttpBodyScanner {
  private static final long LARGEST_CHUNK = 1L << 56;

  private enum Place {
    SIZED,
    UNTIL_CLOSED,
    FIRST_DIGIT,
    DIGITS,
    EXTENSION,
    CHUNK,
    AFTER_CHUNK,
    TRAILER_START,
    TRAILER,
    LINE_FEED,
    ENDED,
    BROKEN
  }

  private Place place;
  private Place afterLine = Place.BROKEN;
  private long left;

  private HttpBodyScanner(Place place, long left) {
    this.place = place;
    this.left = left;
  }

  public static HttpBodyScanner sized(long bytes) {
    return new HttpBodyScanner(bytes == 0 ? Place.ENDED : Place.SIZED, bytes);
  }

  public static HttpBodyScanner chunked() {
    return new HttpBodyScanner(Place.FIRST_DIGIT, 0);
  }

  public static HttpBodyScanner untilClosed() {
    return new HttpBodyScanner(Place.UNTIL_CLOSED, Long.MAX_VALUE);
  }

  public boolean isEnded() {
    return place == Place.ENDED;
  }

  public boolean isBroken() {
    return place == Place.BROKEN;
  }

  public boolean endsByClosing() {
    return place == Place.UNTIL_CLOSED;
  }

  /** Returns how many of the next bytes are the body's. The buffer is left as it is. */
  public int pass(ByteBuf next) {
    int taken = 0;
    while (taken < next.readableBytes() && !isEnded() && !isBroken()) {
      if (place == Place.SIZED || place == Place.CHUNK || place == Place.UNTIL_CLOSED) {
        int data = (int) Math.min(left, next.readableBytes() - taken);
        taken += data;
        left -= data;
        place = left > 0 ? place : place == Place.CHUNK ? Place.AFTER_CHUNK : Place.ENDED;
      } else {
        place = after(next.getByte(next.readerIndex() + taken++));
      }
    }
    return taken;
  }

  private Place after(byte octet) {
    return switch (place) {
      case FIRST_DIGIT -> HexFormat.isHexDigit(octet) ? digit(octet) : Place.BROKEN;
      case DIGITS ->
          HexFormat.isHexDigit(octet)
              ? digit(octet)
              : octet == ';' || octet == ' ' ? Place.EXTENSION : lineEnd(octet, afterSize());
      case EXTENSION -> HttpHeadParser.isText(octet) ? place : lineEnd(octet, afterSize());
      case AFTER_CHUNK -> lineEnd(octet, Place.FIRST_DIGIT);
      case TRAILER_START ->
          HttpHeadParser.isText(octet) ? Place.TRAILER : lineEnd(octet, Place.ENDED);
      case TRAILER -> HttpHeadParser.isText(octet) ? place : lineEnd(octet, Place.TRAILER_START);
      case LINE_FEED -> octet == '\n' ? afterLine : Place.BROKEN;
      default -> throw new IllegalStateException(place + " takes no single bytes");
    };
  }

  private Place digit(byte octet) {
    left = 16 * left + HexFormat.fromHexDigit(octet);
    return left > LARGEST_CHUNK ? Place.BROKEN : Place.DIGITS;
  }

  private Place afterSize() {
    return left == 0 ? Place.TRAILER_START : Place.CHUNK;
  }

  private Place lineEnd(byte octet, Place next) {
    afterLine = next;
    return octet == '\r' ? Place.LINE_FEED : Place.BROKEN;
  }
}
