package dev.shoal.sidecar.proxy;

import dev.shoal.sidecar.routing.RequestHeaders;
import dev.shoal.sidecar.upstream.Upstream;
import dev.shoal.sidecar.upstream.UpstreamSelector;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One port of the proxy, on one event loop.
 *
 * @param fromPeers whether its requests come from other sidecars, which have already given each its
 *     request type
 */
record ProxyListener(
    boolean fromPeers,
    ProxySettings settings,
    UpstreamSelector upstreams,
    DecodedUpstreamPool connections,
    ResponseTimeoutQueue timeouts,
    InFlightRequests traffic,
    RetryBufferBudget bodies,
    @Nullable AccessLog accessLog) {

  private static final long HTTP2_DRAIN_TIMEOUT_MILLIS = 60_000;

  void accept(HttpServerRequest request) {
    String fault = ProxyHeaders.framingFault(request);
    if (fault != null) {
      reject(request, 400, fault);
    } else if (request.method().equals(HttpMethod.CONNECT)) {
      reject(request, 405, "This is a reverse proxy: it does not take CONNECT.");
    } else {
      new DecodedExchange(this, request, requestType(request)).start();
    }
  }

  void writeHeaders(HttpServerRequest request, String requestType, HttpClientRequest attempt) {
    ProxyHeaders.forward(request, attempt.headers());
    if (request.version() == HttpVersion.HTTP_2 && request.authority() != null) {
      attempt.authority(request.authority());
    }
    if (!fromPeers) {
      ProxyHeaders.addOrigin(request, requestType, attempt.headers());
    }
    attempt.putHeader(ProxyHeaders.REQUEST_TYPE, requestType);
  }

  /** While draining, has the client make its next request on a new connection. */
  void prepareResponse(HttpServerRequest request) {
    if (!traffic.isDraining()) {
      return;
    }
    if (request.version() == HttpVersion.HTTP_2) {
      request.connection().shutdown(HTTP2_DRAIN_TIMEOUT_MILLIS);
    } else if (!ProxyHeaders.isWebSocket(request)) {
      request.response().putHeader(HttpHeaders.CONNECTION, HttpHeaders.CLOSE);
    }
  }

  void refuse(HttpServerRequest request, ProxyError refusal) {
    traffic.refused();
    prepareResponse(request);
    if (fromPeers) {
      refusal.markForPeer(request.response());
    }
    refusal.send(request.response());
  }

  void log(HttpServerRequest request, List<Upstream> tried, long nanos) {
    if (accessLog != null) {
      HttpServerResponse response = request.response();
      accessLog.add(
          new AccessLog.Entry(
              request.remoteAddress().hostAddress(),
              request.method().name(),
              request.uri(),
              response.headWritten() ? response.getStatusCode() : 0,
              response.bytesWritten()),
          tried,
          nanos);
    }
  }

  String requestType(String method, String target, RequestHeaders headers) {
    String typed = fromPeers ? headers.first(ProxyHeaders.REQUEST_TYPE.toString()) : "";
    return typed.isEmpty() ? settings.classifier().typeOf(method, target, headers) : typed;
  }

  private String requestType(HttpServerRequest request) {
    String path = Objects.requireNonNullElse(request.path(), "/");
    String target = request.query() == null ? path : path + '?' + request.query();
    return requestType(request.method().name(), target, name -> headerValues(request, name));
  }

  // HTTP/2 carries the Host header as a pseudo-header, and a rule must find it there too.
  private static List<String> headerValues(HttpServerRequest request, String name) {
    if (name.equals("host")
        && request.version() == HttpVersion.HTTP_2
        && request.authority() != null) {
      return List.of(request.authority().toString());
    }
    return request.headers().getAll(name);
  }

  // Also closes the connection, because the bytes that follow cannot be trusted to begin a request.
  private static void reject(HttpServerRequest request, int status, String message) {
    if (request.version() != HttpVersion.HTTP_2) {
      request.response().putHeader(HttpHeaders.CONNECTION, HttpHeaders.CLOSE);
    }
    ProxyError.send(request.response(), status, message);
    request.connection().close();
  }
}
