package dev.shoal.sidecar.proxy;

import dev.shoal.runtime.tls.MutualTls;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.util.KeyManagerFactoryWrapper;
import io.netty.handler.ssl.util.TrustManagerFactoryWrapper;
import io.vertx.core.http.ClientAuth;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.net.KeyCertOptions;
import io.vertx.core.net.TrustOptions;
import java.io.UncheckedIOException;
import java.util.Set;
import javax.net.ssl.SSLException;

/**
 * Mutual TLS on the hop from one sidecar to another. The key and trust managers are wrapped with
 * Netty's factories, because Vert.x's own wrappers would need SLF4J.
 */
final class PeerTls {
  /**
   * Longer than for an application, because a TLS handshake is expensive and a sidecar does not
   * close idle connections early.
   */
  static final int KEEP_ALIVE_SECONDS = 60;

  private PeerTls() {}

  static HttpServerOptions secured(HttpServerOptions options, MutualTls tls) {
    return !tls.isOn()
        ? options
        : options
            .setSsl(true)
            .setUseAlpn(true)
            .setClientAuth(ClientAuth.REQUIRED)
            .setEnabledSecureTransportProtocols(Set.of(MutualTls.PROTOCOL))
            .setKeyCertOptions(KeyCertOptions.wrap(new KeyManagerFactoryWrapper(tls.keys())))
            .setTrustOptions(TrustOptions.wrap(new TrustManagerFactoryWrapper(tls.trust())));
  }

  static SslContext clientContext(MutualTls tls) {
    try {
      return SslContextBuilder.forClient()
          .protocols(MutualTls.PROTOCOL)
          .keyManager(tls.keys())
          .trustManager(tls.trust())
          .build();
    } catch (SSLException unusable) {
      throw new UncheckedIOException(unusable);
    }
  }

  /**
   * Host name verification is off, because peers are called by IP address. The trust manager checks
   * the fleet's name in the certificate instead.
   */
  static HttpClientOptions secured(HttpClientOptions options, MutualTls tls) {
    return !tls.isOn()
        ? options
        : options
            .setSsl(true)
            .setUseAlpn(options.getProtocolVersion() == HttpVersion.HTTP_2)
            .setVerifyHost(false)
            .setKeepAliveTimeout(KEEP_ALIVE_SECONDS)
            .setEnabledSecureTransportProtocols(Set.of(MutualTls.PROTOCOL))
            .setKeyCertOptions(KeyCertOptions.wrap(new KeyManagerFactoryWrapper(tls.keys())))
            .setTrustOptions(TrustOptions.wrap(new TrustManagerFactoryWrapper(tls.trust())));
  }
}
