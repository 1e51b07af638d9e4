package dev.shoal.node.peers;

import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.PeerGrpc;
import dev.shoal.node.membership.IndexedView;
import dev.shoal.protocol.routing.AttachedNodes;
import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.runtime.grpc.LinkTransport;
import dev.shoal.runtime.grpc.NativeSockets;
import dev.shoal.runtime.tls.MutualTls;
import io.netty.channel.EventLoopGroup;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Keeps one {@link PeerStream} to each member, and opens it on first use. A pool for data also
 * keeps a link to each, and uses the stream only for what the link cannot take. Any thread may use
 * it.
 */
public final class PeerStreamPool implements AutoCloseable {
  private record Peer(long incarnation, PeerStream stream) {}

  /** The keys and trust with which one kind of node is called. */
  private record Transport(MutualTls tls, LinkTransport links) {
    Transport(MutualTls tls) {
      this(tls, new LinkTransport(tls));
    }
  }

  private final EventLoopGroup loops;
  private final boolean withLinks;
  private final Transport toMembers;
  private final Transport toAttached;
  private final AtomicLong backlogRoom;
  private final Map<Integer, Peer> byMember = new ConcurrentHashMap<>();
  private volatile boolean closed;

  public PeerStreamPool(EventLoopGroup loops, long backlogBytes, MutualTls tls, boolean withLinks) {
    this.loops = loops;
    this.withLinks = withLinks;
    toMembers = new Transport(tls);
    toAttached = new Transport(tls.forAttachedServers());
    backlogRoom = new AtomicLong(backlogBytes);
  }

  public void send(Member to, Envelope envelope) {
    PeerStream stream =
        byMember
            .computeIfAbsent(
                to.getId(), id -> new Peer(to.getIncarnation(), connect(envelope.getFrom(), to)))
            .stream();
    // A stream that was made during or after close() would go on connecting on loops that have
    // ended.
    if (closed) {
      stream.close();
    } else {
      stream.send(envelope);
    }
  }

  /** Closes the connections to those that are no longer members. */
  public void retain(IndexedView view) {
    byMember.forEach((id, peer) -> {
      Member member = view.member(id);
      // An attached node that outlives its fleet sees the ids used again.
      boolean departed = member == null || member.getIncarnation() != peer.incarnation();
      if (departed && byMember.remove(id, peer)) {
        peer.stream().close();
      }
    });
  }

  @Override
  public void close() {
    closed = true;
    byMember.values().forEach(peer -> peer.stream().close());
  }

  private PeerStream connect(int from, Member to) {
    Transport transport = AttachedNodes.isAttached(to.getId()) ? toAttached : toMembers;
    return new PeerStream(
        AttachedNodes.isAttached(from)
            ? PeerGrpc.getSendAsAttachedMethod()
            : PeerGrpc.getSendMethod(),
        GrpcTransport.channel(to.getGrpcAddress(), transport.tls())
            .eventLoopGroup(loops)
            .channelType(NativeSockets.clientChannel())
            .directExecutor()
            // To be able to retry, gRPC would keep each stream's first megabyte of messages.
            .disableRetry()
            .build(),
        withLinks ? transport.links().linkTo(to.getGrpcAddress(), loops.next()) : null,
        backlogRoom);
  }
}
