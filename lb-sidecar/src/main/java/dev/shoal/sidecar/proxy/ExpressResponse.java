package dev.shoal.sidecar.proxy;

import dev.shoal.sidecar.http1.Body;
import dev.shoal.sidecar.http1.Head;
import io.netty.buffer.ByteBuf;
import io.vertx.core.http.HttpHeaders;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The head of an upstream's answer to an {@link ExpressRequest}.
 *
 * @param named the tokens of its Connection field
 * @param reusable whether the upstream takes another request on this connection
 */
record ExpressResponse(
    Head head, int status, Body body, boolean chunked, List<String> named, boolean reusable) {

  private static final String VERSION = "HTTP/1.";
  private static final int MINOR = VERSION.length();
  private static final int STATUS = MINOR + 2;
  private static final int AFTER_STATUS = STATUS + 3;

  /** Null if it is malformed, or leaves doubt about where it ends. */
  static @Nullable ExpressResponse of(Head head, String method) {
    String line = head.firstLine();
    int status = statusIn(line);
    long length = head.contentLength();
    List<String> codings = Headers.tokens(head.values("transfer-encoding"));
    boolean chunked = codings.size() == 1 && codings.getFirst().equalsIgnoreCase("chunked");
    boolean framed =
        codings.isEmpty() ? length != Head.AMBIGUOUS : chunked && length == Head.UNSIZED;
    if (status < 100 || status == 101 || !framed) {
      return null;
    }
    boolean empty = method.equals("HEAD") || status < 200 || status == 204 || status == 304;
    Body body =
        empty
            ? Body.sized(0)
            : chunked ? Body.chunked() : length >= 0 ? Body.sized(length) : Body.untilClosed();
    List<String> named = Headers.tokens(head.values("connection"));
    boolean reusable = line.charAt(MINOR) == '1' && !Headers.isAmong("close", named);
    return new ExpressResponse(head, status, body, chunked && !empty, named, reusable);
  }

  boolean isInterim() {
    return status < 200;
  }

  /** Writes the head as it is passed on. */
  void writeTo(ByteBuf out, boolean last) {
    head.copyTo(out, field -> Headers.isEndToEnd(head, field, named));
    out.setByte(MINOR, '1');
    if (chunked) {
      Headers.write(out, HttpHeaders.TRANSFER_ENCODING, "chunked");
    }
    if (last) {
      Headers.write(out, HttpHeaders.CONNECTION, "close");
    }
    Headers.endLine(out);
  }

  private static int statusIn(String line) {
    if (line.length() < AFTER_STATUS
        || !(line.startsWith("HTTP/1.1 ") || line.startsWith("HTTP/1.0 "))
        || (line.length() > AFTER_STATUS && line.charAt(AFTER_STATUS) != ' ')) {
      return 0;
    }
    try {
      return Integer.parseInt(line, STATUS, AFTER_STATUS, 10);
    } catch (NumberFormatException malformed) {
      return 0;
    }
  }
}
