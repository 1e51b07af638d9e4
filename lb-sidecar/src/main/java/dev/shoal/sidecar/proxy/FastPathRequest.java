package dev.shoal.sidecar.proxy;

import dev.shoal.sidecar.http1.HttpHeadParser;
import io.netty.buffer.ByteBuf;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A request that the fast path can serve, called ordinary: well-formed HTTP/1.1 for a path, small
 * enough to buffer whole, and with no Connection option other than keep-alive or close.
 */
final class FastPathRequest {
  static final int MAX_BYTES = 8 << 10;

  private static final String VERSION = " HTTP/1.1";
  private static final int ADDED_HEADER_BYTES = 192;
  private static final List<String> UNSUPPORTED_FIELDS =
      List.of("transfer-encoding", "upgrade", "expect", "te");

  private final HttpHeadParser head;
  private final String method;
  private final String target;
  private final byte[] body;
  private final boolean last;

  private FastPathRequest(
      HttpHeadParser head, String method, String target, int bodyBytes, boolean last) {
    this.head = head;
    this.method = method;
    this.target = target;
    this.body = new byte[bodyBytes];
    this.last = last;
  }

  /** Returns null if the request is not ordinary. */
  static @Nullable FastPathRequest of(HttpHeadParser head) {
    String line = head.firstLine();
    int space = line.indexOf(" /");
    if (space < 1 || !line.endsWith(VERSION) || !hasOrdinaryFields(head)) {
      return null;
    }
    String method = line.substring(0, space);
    String target = line.substring(space + 1, line.length() - VERSION.length());
    long length = head.contentLength();
    List<String> options = ProxyHeaders.tokens(head.values("connection"));
    String option = options.isEmpty() ? "keep-alive" : String.join(",", options);
    boolean last = option.equalsIgnoreCase("close");
    boolean ordinary =
        isWithin(method, 'A', 'Z')
            && !method.equals("CONNECT")
            && isWithin(target, '!', '~')
            && length != HttpHeadParser.AMBIGUOUS
            && head.size() + length <= MAX_BYTES
            && (last || option.equalsIgnoreCase("keep-alive"));
    return ordinary
        ? new FastPathRequest(head, method, target, (int) Math.max(length, 0), last)
        : null;
  }

  String method() {
    return method;
  }

  String target() {
    return target;
  }

  List<String> headerValues(String name) {
    return head.values(name);
  }

  /** Whether the client wants the connection closed afterwards. */
  boolean isLast() {
    return last;
  }

  int size() {
    return head.size() + body.length;
  }

  void takeFrom(ByteBuf whole) {
    whole.skipBytes(head.size()).readBytes(body);
  }

  /** The request as it is passed on, by the rules of {@link ProxyHeaders}. */
  ByteBuf forwarded(FastPathHandler from, String requestType, boolean fromPeer) {
    ByteBuf out = from.buffer(size() + ADDED_HEADER_BYTES + 2 * requestType.length());
    head.copyTo(
        out,
        field ->
            ProxyHeaders.isEndToEnd(head, field, List.of())
                && (fromPeer || !head.isAny(field, ProxyHeaders.REWRITTEN)));
    if (!fromPeer) {
      ProxyHeaders.writeOrigin(head, from.address(), requestType, out);
    }
    ProxyHeaders.write(out, ProxyHeaders.REQUEST_TYPE, requestType);
    return ProxyHeaders.endLine(out).writeBytes(body);
  }

  private static boolean hasOrdinaryFields(HttpHeadParser head) {
    int hosts = 0;
    for (int field = 0; field < head.fields(); field++) {
      if (head.isAny(field, UNSUPPORTED_FIELDS)) {
        return false;
      }
      hosts += head.is(field, "host") ? 1 : 0;
    }
    return hosts == 1;
  }

  private static boolean isWithin(String text, char lowest, char highest) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) < lowest || text.charAt(i) > highest) {
        return false;
      }
    }
    return true;
  }
}
