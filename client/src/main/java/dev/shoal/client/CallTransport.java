package dev.shoal.client;

import com.google.common.net.HostAndPort;
import com.google.protobuf.MessageLite;
import dev.shoal.link.Link;
import dev.shoal.link.LinkEndpoint;
import dev.shoal.link.LocalSocketPool;
import dev.shoal.link.UnaryCall;
import io.grpc.ConnectivityState;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.grpc.netty.NettyChannelBuilder;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Sends each call the cheapest way that is open: on the Unix socket of the node in this pod, on a
 * link, or by gRPC. The last two are in plain text or use mutual TLS.
 */
final class CallTransport implements AutoCloseable {
  /**
   * Whether the thread that makes a call goes on to wait for its answer. Only such a thread can do
   * the call's I/O itself.
   */
  enum Caller {
    WAITS,
    GOES_ON
  }

  private static final int KEEP_ALIVE_SECONDS = 10;

  private final String address;
  private final ManagedChannel channel;
  private final Link link;
  private final @Nullable LocalSocketPool localSockets;

  private CallTransport(
      HostAndPort target, @Nullable ClientCertificates certificates, boolean useLocalSocket) {
    address = target.toString();
    channel =
        NettyChannelBuilder.forAddress(
                target.getHost(),
                target.getPort(),
                certificates == null
                    ? InsecureChannelCredentials.create()
                    : certificates.credentials())
            .proxyDetector(direct -> null)
            // With no retry policy, gRPC resends only a call that the server is known not to have
            // seen, as when it was closing the connection. DNS must not supply a policy either.
            .disableServiceConfigLookUp()
            .directExecutor()
            .maxInboundMessageSize(ClientLimits.MESSAGE_BYTES)
            .keepAliveTime(KEEP_ALIVE_SECONDS, TimeUnit.SECONDS)
            .keepAliveTimeout(KEEP_ALIVE_SECONDS, TimeUnit.SECONDS)
            .build();

    if (certificates != null) {
      certificates.keepFreshFor(channel);
    }
    EventLoopGroup loops = new NioEventLoopGroup(1, new DefaultThreadFactory("shoal-link", true));
    link =
        new Link(
            new LinkEndpoint(
                target.getHost(),
                target.getPort(),
                loops.next(),
                NioSocketChannel::new,
                certificates == null ? null : certificates.linkContext()));
    link.ended().thenRun(() -> loops.shutdownGracefully(0, 1, TimeUnit.SECONDS));

    localSockets = useLocalSocket ? new LocalSocketPool(link) : null;
  }

  /** Throws if {@code address}, which came from {@code source}, is not host:port. */
  static CallTransport to(
      String address, String source, @Nullable Path tlsDirectory, boolean useLocalSocket) {
    ClientCertificates certificates =
        tlsDirectory == null ? null : new ClientCertificates(tlsDirectory);
    try {
      return new CallTransport(HostAndPort.fromString(address), certificates, useLocalSocket);
    } catch (IllegalArgumentException | IllegalStateException malformed) {
      throw new IllegalArgumentException(
          source + " is '" + address + "', which is not host:port, such as localhost:7400",
          malformed);
    }
  }

  String address() {
    return address;
  }

  /** Begins to connect. Otherwise the first call does so. */
  void connect() {
    channel.getState(/* requestConnection= */ true);
    link.connectIfDue();
  }

  /** Starts a call. If the caller {@link Caller#WAITS}, this may block until the call has ended. */
  <Q extends MessageLite, R extends MessageLite> CompletableFuture<R> call(
      MethodDescriptor<Q, R> method, Q request, Duration timeout, Caller caller) {
    UnaryCall<Q, R> call = new UnaryCall<>(channel, method, request, timeout);
    if (caller == Caller.WAITS && localSockets != null && localSockets.tryRun(call)) {
      return call.result();
    }
    // gRPC's back-off grows to minutes, which is too long for a node that restarts in seconds.
    if (channel.getState(false) == ConnectivityState.TRANSIENT_FAILURE) {
      channel.resetConnectBackoff();
    }
    link.start(call);
    return call.result();
  }

  /** Lets the calls under way finish. */
  @Override
  public void close() {
    if (localSockets != null) {
      localSockets.close();
    }
    link.close();
    channel.shutdown();
  }
}
