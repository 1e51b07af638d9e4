package dev.shoal.sidecar.http1;

import io.netty.buffer.ByteBuf;
import java.util.HexFormat;

/**
 * Finds the end of an HTTP/1.1 body as its bytes stream past, without decoding or copying them. For
 * a chunked body it is a strict state machine over the chunk framing.
 */
public final class HttpBodyScanner {
  private static final long MAX_CHUNK_BYTES = 1L << 56;

  private enum State {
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

  private State state;
  private State afterLine = State.BROKEN;
  private long left;

  private HttpBodyScanner(State state, long left) {
    this.state = state;
    this.left = left;
  }

  public static HttpBodyScanner sized(long bytes) {
    return new HttpBodyScanner(bytes == 0 ? State.ENDED : State.SIZED, bytes);
  }

  public static HttpBodyScanner chunked() {
    return new HttpBodyScanner(State.FIRST_DIGIT, 0);
  }

  public static HttpBodyScanner untilClosed() {
    return new HttpBodyScanner(State.UNTIL_CLOSED, Long.MAX_VALUE);
  }

  public boolean isEnded() {
    return state == State.ENDED;
  }

  public boolean isBroken() {
    return state == State.BROKEN;
  }

  public boolean endsByClosing() {
    return state == State.UNTIL_CLOSED;
  }

  /**
   * Advances over the readable bytes, and returns how many of them belong to the body. The buffer
   * is left as it is.
   */
  public int scan(ByteBuf next) {
    int taken = 0;
    while (taken < next.readableBytes() && !isEnded() && !isBroken()) {
      if (state == State.SIZED || state == State.CHUNK || state == State.UNTIL_CLOSED) {
        int data = (int) Math.min(left, next.readableBytes() - taken);
        taken += data;
        left -= data;
        state = left > 0 ? state : state == State.CHUNK ? State.AFTER_CHUNK : State.ENDED;
      } else {
        state = after(next.getByte(next.readerIndex() + taken++));
      }
    }
    return taken;
  }

  private State after(byte octet) {
    return switch (state) {
      case FIRST_DIGIT -> HexFormat.isHexDigit(octet) ? digit(octet) : State.BROKEN;
      case DIGITS ->
          HexFormat.isHexDigit(octet)
              ? digit(octet)
              : octet == ';' || octet == ' ' ? State.EXTENSION : lineEnd(octet, afterSize());
      case EXTENSION -> HttpHeadParser.isText(octet) ? state : lineEnd(octet, afterSize());
      case AFTER_CHUNK -> lineEnd(octet, State.FIRST_DIGIT);
      case TRAILER_START ->
          HttpHeadParser.isText(octet) ? State.TRAILER : lineEnd(octet, State.ENDED);
      case TRAILER -> HttpHeadParser.isText(octet) ? state : lineEnd(octet, State.TRAILER_START);
      case LINE_FEED -> octet == '\n' ? afterLine : State.BROKEN;
      default -> throw new IllegalStateException(state + " takes no single bytes");
    };
  }

  private State digit(byte octet) {
    left = 16 * left + HexFormat.fromHexDigit(octet);
    return left > MAX_CHUNK_BYTES ? State.BROKEN : State.DIGITS;
  }

  private State afterSize() {
    return left == 0 ? State.TRAILER_START : State.CHUNK;
  }

  private State lineEnd(byte octet, State next) {
    afterLine = next;
    return octet == '\r' ? State.LINE_FEED : State.BROKEN;
  }
}
