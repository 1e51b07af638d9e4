package dev.shoal.runtime.grpc;

import com.google.common.net.HostAndPort;
import dev.shoal.protocol.limits.CacheApiLimits;
import dev.shoal.runtime.tls.MutualTls;
import io.grpc.netty.GrpcSslContexts;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.NettyServerBuilder;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLException;

/** The one place where gRPC servers and channels between Shoal's programs are configured. */
public final class GrpcTransport {
  private static final int KEEP_ALIVE_SECONDS = 10;
  private static final int MAX_CALLS_PER_CONNECTION = 4096;

  private GrpcTransport() {}

  public static NettyServerBuilder server(InetSocketAddress address) {
    return NettyServerBuilder.forAddress(address)
        .maxInboundMessageSize(CacheApiLimits.MESSAGE_BYTES)
        .maxConcurrentCallsPerConnection(MAX_CALLS_PER_CONNECTION)
        .permitKeepAliveTime(KEEP_ALIVE_SECONDS / 2, TimeUnit.SECONDS)
        .permitKeepAliveWithoutCalls(true)
        .keepAliveTime(3L * KEEP_ALIVE_SECONDS, TimeUnit.SECONDS);
  }

  /**
   * Builds a server that requires a certificate from every caller outside the pod, and allows each
   * only the calls of its role.
   */
  public static NettyServerBuilder server(InetSocketAddress address, MutualTls tls) {
    if (!tls.isOn()) {
      return server(address);
    }
    RoleAuthorizer permissions = new RoleAuthorizer();
    SslContext context =
        context(SslContextBuilder.forServer(tls.keys()).clientAuth(ClientAuth.REQUIRE), tls);
    return server(address)
        .protocolNegotiator(new LoopbackOrTlsNegotiator(context))
        .addTransportFilter(permissions)
        .intercept(permissions);
  }

  /** A channel that uses TLS unless it stays within the pod. */
  public static NettyChannelBuilder channel(String address, MutualTls tls) {
    return !tls.isOn() || MutualTls.isOwnPod(HostAndPort.fromString(address).getHost())
        ? channel(address)
        : channel(address)
            .useTransportSecurity()
            .sslContext(context(SslContextBuilder.forClient().keyManager(tls.keys()), tls));
  }

  /**
   * A plain channel to {@code host:port}, where an IPv6 host is in brackets. It has no retry policy
   * and takes none from DNS, so it resends only a call that the server is known not to have seen.
   */
  public static NettyChannelBuilder channel(String address) {
    HostAndPort target = HostAndPort.fromString(address);
    return NettyChannelBuilder.forAddress(target.getHost(), target.getPort())
        .usePlaintext()
        .proxyDetector(direct -> null)
        .disableServiceConfigLookUp()
        .maxInboundMessageSize(CacheApiLimits.MESSAGE_BYTES)
        .keepAliveTime(KEEP_ALIVE_SECONDS, TimeUnit.SECONDS)
        .keepAliveTimeout(KEEP_ALIVE_SECONDS, TimeUnit.SECONDS);
  }

  /** Joins a host and a port as {@link #channel} takes them. */
  public static String address(String host, int port) {
    return HostAndPort.fromParts(host, port).toString();
  }

  private static SslContext context(SslContextBuilder builder, MutualTls tls) {
    try {
      return GrpcSslContexts.configure(builder, SslProvider.JDK)
          .trustManager(tls.trust())
          .protocols(MutualTls.PROTOCOL)
          .build();
    } catch (SSLException e) {
      throw new UncheckedIOException(e);
    }
  }
}
