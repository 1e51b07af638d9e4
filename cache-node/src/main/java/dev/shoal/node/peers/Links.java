package dev.shoal.node.peers;

import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.Member;
import dev.shoal.node.membership.Roster;
import dev.shoal.protocol.transport.Grpc;
import dev.shoal.protocol.trust.Tls;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.socket.SocketChannel;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** A connection to each member, made on first use. For any thread. */
public final class Links implements AutoCloseable {
  private final EventLoopGroup loops;
  private final Class<? extends SocketChannel> channelType;
  private final Tls tls;
  private final AtomicLong backlogRoom;
  private final Map<Integer, Link> byMember = new ConcurrentHashMap<>();

  public Links(
      EventLoopGroup loops,
      Class<? extends SocketChannel> channelType,
      long backlogBytes,
      Tls tls) {
    this.tls = tls;
    this.loops = loops;
    this.channelType = channelType;
    backlogRoom = new AtomicLong(backlogBytes);
  }

  public void send(Member to, Envelope envelope) {
    byMember.computeIfAbsent(to.getId(), id -> connect(to)).send(envelope);
  }

  /** Closes the connections to those that are no longer members. */
  public void retain(Roster roster) {
    byMember.forEach((id, link) -> {
      if (roster.member(id) == null && byMember.remove(id, link)) {
        link.close();
      }
    });
  }

  @Override
  public void close() {
    byMember.values().forEach(Link::close);
  }

  private Link connect(Member to) {
    return new Link(
        Grpc.channel(to.getGrpcAddress(), tls)
            .eventLoopGroup(loops)
            .channelType(channelType)
            .directExecutor()
            .build(),
        backlogRoom);
  }
}
