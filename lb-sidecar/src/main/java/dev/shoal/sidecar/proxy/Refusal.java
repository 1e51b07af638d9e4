package dev.shoal.sidecar.proxy;

import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import org.jspecify.annotations.Nullable;

/** The answers that the proxy gives when it has none from an application. */
enum Refusal {
  NO_UPSTREAM(503, "No member of the fleet is ready for this request, or all are overloaded."),
  UNREACHABLE(503, "The application cannot be reached."),
  BROKEN(502, "The application closed the connection without an answer."),
  TIMED_OUT(504, "The application did not answer in time.");

  private final int status;
  private final String message;

  Refusal(int status, String message) {
    this.status = status;
    this.message = message;
  }

  /** The refusal that a peer sidecar sent, or null if the response is its application's. */
  static @Nullable Refusal in(HttpClientResponse response) {
    if (response.statusCode() < BROKEN.status) {
      return null;
    }
    if (response.headers().contains(Headers.UNREACHED)) {
      return UNREACHABLE;
    }
    if (response.headers().contains(Headers.UNANSWERED)) {
      return response.statusCode() == TIMED_OUT.status ? TIMED_OUT : BROKEN;
    }
    return null;
  }

  static void send(HttpServerResponse response, int status, String message) {
    response
        .setStatusCode(status)
        .putHeader(HttpHeaders.CONTENT_TYPE, "text/plain; charset=utf-8")
        .end(message + '\n');
  }

  void send(HttpServerResponse response) {
    send(response, status, message);
  }

  /** Tells the sidecar before this one whether it may try elsewhere. */
  void markForPeer(HttpServerResponse response) {
    boolean unreached = this == NO_UPSTREAM || this == UNREACHABLE;
    response.putHeader(unreached ? Headers.UNREACHED : Headers.UNANSWERED, "true");
  }
}
