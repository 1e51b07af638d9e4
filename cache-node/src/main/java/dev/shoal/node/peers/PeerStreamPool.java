package dev.shoal.node.peers;

import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.Member;
import dev.shoal.node.membership.IndexedView;
import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.runtime.grpc.LinkTransport;
import dev.shoal.runtime.grpc.NativeSockets;
import dev.shoal.runtime.tls.MutualTls;
import io.netty.channel.EventLoopGroup;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one {@link PeerStream} to each member, and opens it on first use. A pool for data also
 * keeps a link to each, and uses the stream only for what the link cannot take. Any thread may use
 * it.
 */
public final class PeerStreamPool implements AutoCloseable {
  private final EventLoopGroup loops;
  private final @Nullable LinkTransport links;
  private final MutualTls tls;
  private final AtomicLong backlogRoom;
  private final Map<Integer, PeerStream> byMember = new ConcurrentHashMap<>();

  /** Creates a pool, which uses gRPC alone if {@code links} is null. */
  public PeerStreamPool(
      EventLoopGroup loops, long backlogBytes, MutualTls tls, @Nullable LinkTransport links) {
    this.tls = tls;
    this.loops = loops;
    this.links = links;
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
            .channelType(NativeSockets.clientChannel())
            .directExecutor()
            .build(),
        links == null ? null : links.linkTo(to.getGrpcAddress(), loops.next()),
        backlogRoom);
  }
}
