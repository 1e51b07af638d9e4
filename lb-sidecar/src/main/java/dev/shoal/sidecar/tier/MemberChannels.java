package dev.shoal.sidecar.tier;

import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.runtime.grpc.NativeSockets;
import dev.shoal.runtime.tls.MutualTls;
import io.grpc.ManagedChannel;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;

/** Opens the gRPC channels on which a sidecar calls members. */
public final class MemberChannels {
  private static final int CONNECT_TIMEOUT_MILLIS = 2000;

  private MemberChannels() {}

  /** Opens a channel on loops from {@link NativeSockets}. */
  public static ManagedChannel open(String address, MutualTls tls, EventLoopGroup loops) {
    return GrpcTransport.channel(address, tls)
        .eventLoopGroup(loops)
        .channelType(NativeSockets.clientChannel())
        .withOption(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_TIMEOUT_MILLIS)
        .directExecutor()
        .build();
  }
}
