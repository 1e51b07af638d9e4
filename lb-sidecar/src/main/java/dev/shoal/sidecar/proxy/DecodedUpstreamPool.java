package dev.shoal.sidecar.proxy;

import com.google.common.net.HostAndPort;
import dev.shoal.runtime.tls.MutualTls;
import dev.shoal.sidecar.upstream.Upstream;
import dev.shoal.sidecar.upstream.UpstreamSelector;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.RequestOptions;

/** One event loop's connections to upstreams: HTTP/2 for gRPC, and HTTP/1.1 for all else. */
final class DecodedUpstreamPool {
  static final int CONNECT_TIMEOUT_MILLIS = 2000;
  private static final int MAX_HTTP2_CONNECTIONS = 16;

  // Many servers close an idle connection after 5 s. Closing it sooner here keeps a request from
  // racing with that close.
  static final int KEEP_ALIVE_SECONDS = 4;

  private final HttpClient http1;
  private final HttpClient http2;
  private final HttpClient peerHttp1;
  private final HttpClient peerHttp2;

  DecodedUpstreamPool(Vertx vertx, MutualTls tls) {
    http1 = client(vertx, HttpVersion.HTTP_1_1, MutualTls.NONE);
    http2 = client(vertx, HttpVersion.HTTP_2, MutualTls.NONE);
    peerHttp1 = tls.isOn() ? client(vertx, HttpVersion.HTTP_1_1, tls) : http1;
    peerHttp2 = tls.isOn() ? client(vertx, HttpVersion.HTTP_2, tls) : http2;
  }

  /** Opens a request with the method and URI of the client's. If this fails, nothing was sent. */
  Future<HttpClientRequest> open(Upstream upstream, HttpServerRequest like) {
    return open(upstream, like.method(), like.uri(), ProxyHeaders.isGrpc(like));
  }

  Future<HttpClientRequest> open(Upstream upstream, HttpMethod method, String uri, boolean grpc) {
    HostAndPort address = upstream.address();
    boolean peer = upstream.mayBeSidecar();
    return (grpc ? (peer ? peerHttp2 : http2) : (peer ? peerHttp1 : http1))
        .request(
            new RequestOptions()
                .setHost(address.getHost())
                .setPort(address.getPort())
                .setMethod(method)
                .setURI(uri));
  }

  private static HttpClient client(Vertx vertx, HttpVersion version, MutualTls tls) {
    return vertx
        .httpClientBuilder()
        .with(
            PeerTls.secured(
                new HttpClientOptions()
                    .setProtocolVersion(version)
                    .setHttp2ClearTextUpgrade(false)
                    .setConnectTimeout(CONNECT_TIMEOUT_MILLIS)
                    .setKeepAliveTimeout(KEEP_ALIVE_SECONDS)
                    .setMaxChunkSize(HttpProxy.MAX_CHUNK_BYTES)
                    .setMaxHeaderSize(HttpProxy.MAX_HEADER_BYTES),
                tls))
        .with(
            new PoolOptions()
                .setHttp1MaxSize(UpstreamSelector.MAX_IN_FLIGHT)
                .setHttp2MaxSize(MAX_HTTP2_CONNECTIONS))
        .withConnectHandler(connection -> connection.exceptionHandler(seenByItsRequests -> {}))
        .build();
  }
}
