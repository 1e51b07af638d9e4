package dev.shoal.sidecar.proxy;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.net.NetSocket;

/** Streams an upstream's response to the client, at the pace of the client. */
final class ResponseRelay {
  private static final int SWITCHING_PROTOCOLS = 101;

  private final HttpClientResponse from;
  private final HttpServerResponse to;
  private final Promise<Void> done = Promise.promise();
  private long bytesLeft = -1;

  private ResponseRelay(HttpClientResponse from, HttpServerResponse to) {
    this.from = from;
    this.to = to;
  }

  /** The future fails if the upstream breaks off. */
  static Future<Void> relay(HttpClientResponse from, HttpServerRequest request) {
    HttpServerResponse to = request.response();
    ProxyHeaders.copyEndToEnd(from.headers(), to.headers());
    if (from.statusCode() == SWITCHING_PROTOCOLS) {
      return tunnel(from, request);
    }
    to.setStatusCode(from.statusCode());
    return new ResponseRelay(from, to).stream(request);
  }

  private static Future<Void> tunnel(HttpClientResponse from, HttpServerRequest request) {
    request.response().putHeader(HttpHeaders.CONNECTION, HttpHeaders.UPGRADE);
    request.response().putHeader(HttpHeaders.UPGRADE, HttpHeaders.WEBSOCKET);
    NetSocket upstream = from.netSocket().pause();
    return request
        .toNetSocket()
        .compose(client -> Future.join(client.pipeTo(upstream), upstream.pipeTo(client)))
        .onFailure(broken -> upstream.close())
        .mapEmpty();
  }

  private Future<Void> stream(HttpServerRequest request) {
    String length = from.getHeader(HttpHeaders.CONTENT_LENGTH);
    if (length != null && from.version() != HttpVersion.HTTP_2) {
      bytesLeft = Long.parseLong(length);
    } else if (request.version() == HttpVersion.HTTP_1_0) {
      // HTTP/1.0 has no chunked encoding, so only closing the connection can end the body.
      to.bodyEndHandler(none -> request.connection().close());
    } else if (mayHaveBody(request)) {
      to.setChunked(true);
      // A stream's headers must not wait for its first message. But gRPC's "trailers only" answer
      // must be a single frame.
      if (from.getHeader("grpc-status") == null) {
        to.writeHead();
      }
    }
    from.exceptionHandler(done::tryFail).handler(this::onChunk).endHandler(none -> onEnd());
    return done.future();
  }

  private boolean mayHaveBody(HttpServerRequest request) {
    return !request.method().equals(HttpMethod.HEAD)
        && from.statusCode() != 204
        && from.statusCode() != 304;
  }

  private void onChunk(Buffer chunk) {
    if (to.closed() || to.ended()) {
      return;
    }
    // Ending with the last chunk sends a small response as one message.
    if (bytesLeft == chunk.length()) {
      to.end(chunk);
      return;
    }
    bytesLeft -= chunk.length();
    to.write(chunk);
    if (to.writeQueueFull()) {
      from.pause();
      to.drainHandler(none -> from.resume());
    }
  }

  private void onEnd() {
    if (!to.closed() && !to.ended()) {
      if (!from.trailers().isEmpty()) {
        ProxyHeaders.copyEndToEnd(from.trailers(), to.trailers());
      }
      to.end();
    }
    done.tryComplete();
  }
}
