package dev.shoal.client;

import com.google.common.net.HostAndPort;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.netty.NettyChannelBuilder;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Builds the client's gRPC channel, in plain text or with mutual TLS. */
final class ChannelFactory {
  private static final int KEEP_ALIVE_SECONDS = 10;

  private ChannelFactory() {}

  /** Throws if {@code address}, which came from {@code source}, is not host:port. */
  static ManagedChannel to(String address, String source, @Nullable Path tlsDirectory) {
    ClientCertificates certificates =
        tlsDirectory == null ? null : new ClientCertificates(tlsDirectory);
    try {
      HostAndPort target = HostAndPort.fromString(address);
      ManagedChannel channel =
          NettyChannelBuilder.forAddress(
                  target.getHost(),
                  target.getPort(),
                  certificates == null
                      ? InsecureChannelCredentials.create()
                      : certificates.credentials())
              .proxyDetector(direct -> null)
              .disableRetry()
              .directExecutor()
              .maxInboundMessageSize(ClientLimits.MESSAGE_BYTES)
              .keepAliveTime(KEEP_ALIVE_SECONDS, TimeUnit.SECONDS)
              .keepAliveTimeout(KEEP_ALIVE_SECONDS, TimeUnit.SECONDS)
              .build();
      channel.getState(/* requestConnection= */ true);
      if (certificates != null) {
        certificates.keepFreshFor(channel);
      }
      return channel;
    } catch (IllegalArgumentException | IllegalStateException malformed) {
      throw new IllegalArgumentException(
          source + " is '" + address + "', which is not host:port, such as localhost:7400",
          malformed);
    }
  }
}
