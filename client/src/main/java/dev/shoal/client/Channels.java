package dev.shoal.client;

import com.google.common.net.HostAndPort;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.netty.NettyChannelBuilder;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Configures the gRPC channel. */
final class Channels {
  private static final int KEEP_ALIVE_SECONDS = 10;

  private Channels() {}

  /** Throws if {@code address}, which came from {@code source}, is not host:port. */
  static ManagedChannel to(String address, String source, @Nullable Path tlsDirectory) {
    Certificates certificates = tlsDirectory == null ? null : new Certificates(tlsDirectory);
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
              .maxInboundMessageSize(Limits.MESSAGE_BYTES)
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
