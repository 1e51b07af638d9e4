package dev.shoal.node.peers;

import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.Member;
import dev.shoal.node.membership.IndexedView;
import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.runtime.tls.MutualTls;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.socket.SocketChannel;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Keeps one {@link PeerStream} to each member, and opens it on first use. Any thread may use it.
 */
public final class PeerStreamPool implements AutoCloseable {
  private final EventLoopGroup loops;
  private final Class<? extends SocketChannel> channelType;
  private final MutualTls tls;
  private final AtomicLong backlogRoom;
  private final Map<Integer, PeerStream> byMember = new ConcurrentHashMap<>();

  public PeerStreamPool(
      EventLoopGroup loops,
      Class<? extends SocketChannel> channelType,
      long backlogBytes,
      MutualTls tls) {
    this.tls = tls;
    this.loops = loops;
    this.channelType = channelType;
    backlogRoom = new AtomicLong(backlogBytes);
  }

  public void send(Member to, Envelope envelope) {
    byMember.computeIfAbsent(to.getId(), id -> connect(to)).send(envelope);
  }

  /** Closes the connections to those that are no longer members. */
  public void retain(IndexedView view) {
    byMember.forEach((id, stream) -> {
      if (view.member(id) == null && byMember.remove(id, stream)) {
        stream.close();
      }
    });
  }

  @Override
  public void close() {
    byMember.values().forEach(PeerStream::close);
  }

  private PeerStream connect(Member to) {
    return new PeerStream(
        GrpcTransport.channel(to.getGrpcAddress(), tls)
            .eventLoopGroup(loops)
            .channelType(channelType)
            .directExecutor()
            .build(),
        backlogRoom);
  }
}
