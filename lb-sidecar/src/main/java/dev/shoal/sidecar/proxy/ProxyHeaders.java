package dev.shoal.sidecar.proxy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shoal.sidecar.http1.HttpHeadParser;
import io.netty.buffer.ByteBuf;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Which headers pass through the proxy, and which it adds. */
final class ProxyHeaders {
  static final CharSequence REQUEST_TYPE = HttpHeaders.createOptimized("x-shoal-request");

  /** On a peer's refusal: the request did not reach its application. */
  static final CharSequence UNREACHED = HttpHeaders.createOptimized("x-shoal-unreached");

  /** On a peer's refusal: the request reached its application, which did not answer. */
  static final CharSequence UNANSWERED = HttpHeaders.createOptimized("x-shoal-unanswered");

  private static final CharSequence BAGGAGE = HttpHeaders.createOptimized("baggage");
  private static final CharSequence FORWARDED_FOR = HttpHeaders.createOptimized("x-forwarded-for");
  private static final CharSequence FORWARDED_PROTO =
      HttpHeaders.createOptimized("x-forwarded-proto");
  private static final String OWN_PREFIX = "x-shoal-";
  private static final String BAGGAGE_KEY = "shoal.request";

  /** The fields that the first sidecar adds to. */
  static final List<String> REWRITTEN = List.of(FORWARDED_FOR.toString(), BAGGAGE.toString());

  // Expect is among them because the listener has already answered it.
  private static final List<String> HOP_BY_HOP =
      List.of(
          "connection",
          "keep-alive",
          "proxy-connection",
          "proxy-authenticate",
          "proxy-authorization",
          "te",
          "transfer-encoding",
          "upgrade",
          "http2-settings",
          "expect");

  private ProxyHeaders() {}

  /** Copies all but the hop-by-hop headers and Shoal's own. */
  static void copyEndToEnd(MultiMap from, MultiMap to) {
    List<String> connectionTokens = tokens(from, HttpHeaders.CONNECTION);
    for (Map.Entry<String, String> header : from) {
      String name = header.getKey();
      // Content-Length is kept even if Connection names it. Without it the next server would read
      // the body as another message, which is request smuggling.
      boolean hopByHop =
          isAmong(name, HOP_BY_HOP)
              || (isAmong(name, connectionTokens) && !name.equalsIgnoreCase("content-length"));
      if (!hopByHop
          && !name.startsWith(":")
          && !name.regionMatches(true, 0, OWN_PREFIX, 0, OWN_PREFIX.length())) {
        to.add(name, header.getValue());
      }
    }
  }

  /** Writes the headers with which a request is passed on. */
  static void forward(HttpServerRequest request, MultiMap to) {
    MultiMap from = request.headers();
    copyEndToEnd(from, to);
    if (isAmong("trailers", tokens(from, "te"))) {
      to.set("te", "trailers");
    }
    if (isWebSocket(request)) {
      to.set(HttpHeaders.CONNECTION, HttpHeaders.UPGRADE);
      to.set(HttpHeaders.UPGRADE, HttpHeaders.WEBSOCKET);
    }
    // HTTP/2 may send each cookie on its own, which HTTP/1.1 forbids.
    if (request.version() == HttpVersion.HTTP_2 && to.contains(HttpHeaders.COOKIE)) {
      to.set(HttpHeaders.COOKIE, String.join("; ", to.getAll(HttpHeaders.COOKIE)));
    }
  }

  /** Adds what the first sidecar on a request's way tells the application. */
  static void addOrigin(HttpServerRequest request, String requestType, MultiMap to) {
    String client = request.remoteAddress().hostAddress();
    to.set(FORWARDED_FOR, forwardedFor(to.getAll(FORWARDED_FOR), client));
    if (!to.contains(FORWARDED_PROTO)) {
      to.set(FORWARDED_PROTO, "http");
    }
    to.set(BAGGAGE, baggage(to.getAll(BAGGAGE), requestType));
  }

  /** Whether the fast path passes a field on, by the same rule as {@link #copyEndToEnd}. */
  static boolean isEndToEnd(HttpHeadParser head, int field, List<String> connectionTokens) {
    return !head.isAny(field, HOP_BY_HOP)
        && !head.begins(field, OWN_PREFIX)
        && (!head.isAny(field, connectionTokens) || head.is(field, "content-length"));
  }

  /**
   * The fast path's form of {@link #addOrigin}. It follows a head that was copied without the
   * {@link #REWRITTEN} fields.
   */
  static void writeOrigin(HttpHeadParser head, String client, String requestType, ByteBuf to) {
    write(to, FORWARDED_FOR, forwardedFor(head.values(FORWARDED_FOR.toString()), client));
    if (head.first(FORWARDED_PROTO.toString()) == null) {
      write(to, FORWARDED_PROTO, "http");
    }
    write(to, BAGGAGE, baggage(head.values(BAGGAGE.toString()), requestType));
  }

  static void write(ByteBuf to, CharSequence name, String value) {
    to.writeBytes((name + ": " + value + "\r\n").getBytes(ISO_8859_1));
  }

  static ByteBuf endLine(ByteBuf to) {
    return to.writeByte('\r').writeByte('\n');
  }

  private static String forwardedFor(List<String> earlier, String client) {
    return earlier.isEmpty() ? client : String.join(", ", earlier) + ", " + client;
  }

  private static String baggage(List<String> earlier, String requestType) {
    StringBuilder baggage = new StringBuilder();
    for (String member : tokens(earlier)) {
      if (!member.split("=", 2)[0].strip().equals(BAGGAGE_KEY)) {
        baggage.append(member).append(',');
      }
    }
    String type = URLEncoder.encode(requestType, UTF_8).replace("+", "%20");
    return baggage.append(BAGGAGE_KEY + '=').append(type).toString();
  }

  /**
   * Guards against request smuggling: returns why two servers could disagree on where the request
   * ends, or null if they could not.
   */
  static @Nullable String framingFault(HttpServerRequest request) {
    MultiMap headers = request.headers();
    if (!headers.contains(HttpHeaders.TRANSFER_ENCODING)) {
      return null;
    }
    if (headers.contains(HttpHeaders.CONTENT_LENGTH)) {
      return "A request cannot have both Content-Length and Transfer-Encoding.";
    }
    List<String> codings = tokens(headers, HttpHeaders.TRANSFER_ENCODING);
    boolean chunked = codings.size() == 1 && isAmong("chunked", codings);
    return chunked && request.version() == HttpVersion.HTTP_1_1
        ? null
        : "The only Transfer-Encoding taken is chunked, over HTTP/1.1.";
  }

  static boolean hasNoBody(HttpServerRequest request) {
    MultiMap headers = request.headers();
    return request.version() != HttpVersion.HTTP_2
        && !headers.contains(HttpHeaders.CONTENT_LENGTH)
        && !headers.contains(HttpHeaders.TRANSFER_ENCODING)
        && !headers.contains(HttpHeaders.UPGRADE);
  }

  static boolean isWebSocket(HttpServerRequest request) {
    return request.headers().contains(HttpHeaders.UPGRADE, HttpHeaders.WEBSOCKET, true)
        && isAmong("upgrade", tokens(request.headers(), HttpHeaders.CONNECTION));
  }

  static boolean isGrpc(HttpServerRequest request) {
    if (request.version() != HttpVersion.HTTP_2) {
      return false;
    }
    String type = request.getHeader(HttpHeaders.CONTENT_TYPE);
    return type != null
        && type.startsWith("application/grpc")
        && !type.startsWith("application/grpc-web");
  }

  private static List<String> tokens(MultiMap headers, CharSequence name) {
    return headers.contains(name) ? tokens(headers.getAll(name)) : List.of();
  }

  static List<String> tokens(List<String> values) {
    if (values.isEmpty()) {
      return values;
    }
    List<String> tokens = new ArrayList<>();
    for (String value : values) {
      for (String token : value.split(",")) {
        if (!token.isBlank()) {
          tokens.add(token.strip());
        }
      }
    }
    return tokens;
  }

  static boolean isAmong(String name, List<String> names) {
    for (int i = 0; i < names.size(); i++) {
      if (names.get(i).equalsIgnoreCase(name)) {
        return true;
      }
    }
    return false;
  }
}
