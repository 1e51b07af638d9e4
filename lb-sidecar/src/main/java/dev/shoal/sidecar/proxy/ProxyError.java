package dev.shoal.sidecar.proxy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The answers that the proxy gives when it has none from an application. */
enum ProxyError {
  NO_UPSTREAM(503, "No member of the fleet is ready for this request, or all are overloaded."),
  UNREACHABLE(503, "The application cannot be reached."),
  BROKEN(502, "The application closed the connection without an answer."),
  TIMED_OUT(504, "The application did not answer in time.");

  private static final String PLAIN_TEXT = "text/plain; charset=utf-8";

  private final int status;
  private final String message;

  ProxyError(int status, String message) {
    this.status = status;
    this.message = message;
  }

  /**
   * Returns the error that a peer sidecar generated, or null if the response came from its
   * application.
   */
  static @Nullable ProxyError in(int status, Function<String, @Nullable String> headers) {
    if (status < BROKEN.status) {
      return null;
    }
    if (headers.apply(ProxyHeaders.UNREACHED.toString()) != null) {
      return UNREACHABLE;
    }
    if (headers.apply(ProxyHeaders.UNANSWERED.toString()) != null) {
      return status == TIMED_OUT.status ? TIMED_OUT : BROKEN;
    }
    return null;
  }

  static void send(HttpServerResponse response, int status, String message) {
    response
        .setStatusCode(status)
        .putHeader(HttpHeaders.CONTENT_TYPE, PLAIN_TEXT)
        .end(message + '\n');
  }

  void send(HttpServerResponse response) {
    send(response, status, message);
  }

  /**
   * Adds the header that tells the calling sidecar whether the request reached the application, and
   * so whether it is safe to send elsewhere.
   */
  void markForPeer(HttpServerResponse response) {
    response.putHeader(mark(), "true");
  }

  int status() {
    return status;
  }

  /** Writes the whole answer as HTTP/1.1. */
  void writeTo(ByteBuf out, boolean toPeer, boolean last, boolean headOnly) {
    out.writeCharSequence("HTTP/1.1 " + HttpResponseStatus.valueOf(status), ISO_8859_1);
    ProxyHeaders.write(ProxyHeaders.endLine(out), HttpHeaders.CONTENT_TYPE, PLAIN_TEXT);
    ProxyHeaders.write(out, HttpHeaders.CONTENT_LENGTH, Integer.toString(message.length() + 1));
    if (toPeer) {
      ProxyHeaders.write(out, mark(), "true");
    }
    if (last) {
      ProxyHeaders.write(out, HttpHeaders.CONNECTION, "close");
    }
    ProxyHeaders.endLine(out).writeCharSequence(headOnly ? "" : message + '\n', ISO_8859_1);
  }

  private CharSequence mark() {
    return this == NO_UPSTREAM || this == UNREACHABLE
        ? ProxyHeaders.UNREACHED
        : ProxyHeaders.UNANSWERED;
  }
}
