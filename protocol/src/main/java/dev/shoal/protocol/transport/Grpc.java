package dev.shoal.protocol.transport;

import com.google.common.net.HostAndPort;
import dev.shoal.protocol.cache.Limits;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.NettyServerBuilder;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;

/** The one place where gRPC servers and channels between Shoal's programs are configured. */
public final class Grpc {
  private static final int KEEP_ALIVE_SECONDS = 10;
  private static final int MAX_CALLS_PER_CONNECTION = 4096;

  private Grpc() {}

  public static NettyServerBuilder server(InetSocketAddress address) {
    return NettyServerBuilder.forAddress(address)
        .maxInboundMessageSize(Limits.MESSAGE_BYTES)
        .maxConcurrentCallsPerConnection(MAX_CALLS_PER_CONNECTION)
        .permitKeepAliveTime(KEEP_ALIVE_SECONDS / 2, TimeUnit.SECONDS)
        .permitKeepAliveWithoutCalls(true)
        .keepAliveTime(3L * KEEP_ALIVE_SECONDS, TimeUnit.SECONDS);
  }

  /** A channel to {@code host:port}, where an IPv6 host is in brackets. */
  public static NettyChannelBuilder channel(String address) {
    HostAndPort target = HostAndPort.fromString(address);
    return NettyChannelBuilder.forAddress(target.getHost(), target.getPort())
        .usePlaintext()
        .proxyDetector(direct -> null)
        .disableRetry()
        .maxInboundMessageSize(Limits.MESSAGE_BYTES)
        .keepAliveTime(KEEP_ALIVE_SECONDS, TimeUnit.SECONDS)
        .keepAliveTimeout(KEEP_ALIVE_SECONDS, TimeUnit.SECONDS);
  }

  /** Joins a host and a port as {@link #channel} takes them. */
  public static String address(String host, int port) {
    return HostAndPort.fromParts(host, port).toString();
  }
}
