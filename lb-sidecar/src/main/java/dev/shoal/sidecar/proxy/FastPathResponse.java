package dev.shoal.sidecar.proxy;

import dev.shoal.sidecar.http1.HttpBodyScanner;
import dev.shoal.sidecar.http1.HttpHeadParser;
import io.netty.buffer.ByteBuf;
import io.vertx.core.http.HttpHeaders;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The head of an upstream's response to a {@link FastPathRequest}.
 *
 * @param connectionTokens the tokens of its Connection field, which name further hop-by-hop fields
 * @param reusable whether the upstream takes another request on this connection
 */
record FastPathResponse(
    HttpHeadParser head,
    int status,
    HttpBodyScanner body,
    boolean chunked,
    List<String> connectionTokens,
    boolean reusable) {

  private static final String VERSION = "HTTP/1.";
  private static final int MINOR = VERSION.length();
  private static final int STATUS = MINOR + 2;
  private static final int AFTER_STATUS = STATUS + 3;

  /**
   * Returns null if the head is malformed, switches protocols, or leaves doubt about where the body
   * ends.
   */
  static @Nullable FastPathResponse of(HttpHeadParser head, String method) {
    String line = head.firstLine();
    int status = statusIn(line);
    long length = head.contentLength();
    List<String> codings = ProxyHeaders.tokens(head.values("transfer-encoding"));
    boolean chunked = codings.size() == 1 && codings.getFirst().equalsIgnoreCase("chunked");
    boolean framed =
        codings.isEmpty()
            ? length != HttpHeadParser.AMBIGUOUS
            : chunked && length == HttpHeadParser.UNSIZED;
    if (status < 100 || status == 101 || !framed) {
      return null;
    }
    boolean empty = method.equals("HEAD") || status < 200 || status == 204 || status == 304;
    HttpBodyScanner body =
        empty
            ? HttpBodyScanner.sized(0)
            : chunked
                ? HttpBodyScanner.chunked()
                : length >= 0 ? HttpBodyScanner.sized(length) : HttpBodyScanner.untilClosed();
    List<String> connectionTokens = ProxyHeaders.tokens(head.values("connection"));
    boolean reusable =
        line.charAt(MINOR) == '1' && !ProxyHeaders.isAmong("close", connectionTokens);
    return new FastPathResponse(head, status, body, chunked && !empty, connectionTokens, reusable);
  }

  boolean isInterim() {
    return status < 200;
  }

  /** Writes the head as it is passed on. */
  void writeTo(ByteBuf out, boolean last) {
    head.copyTo(out, field -> ProxyHeaders.isEndToEnd(head, field, connectionTokens));
    out.setByte(MINOR, '1');
    if (chunked) {
      ProxyHeaders.write(out, HttpHeaders.TRANSFER_ENCODING, "chunked");
    }
    if (last) {
      ProxyHeaders.write(out, HttpHeaders.CONNECTION, "close");
    }
    ProxyHeaders.endLine(out);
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
