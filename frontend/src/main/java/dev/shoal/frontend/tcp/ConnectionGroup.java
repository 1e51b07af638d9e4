package dev.shoal.frontend.tcp;

import dev.shoal.frontend.stats.EventCounts;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.util.concurrent.FastThreadLocal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The connections that share one limit on their number and one on their buffer memory. Several
 * servers may share a group. Any thread may use it.
 */
public final class ConnectionGroup {
  /** What a group counts, for monitors. */
  public enum Traffic {
    ACCEPTED,
    REJECTED,
    BYTES_READ,
    BYTES_WRITTEN
  }

  private final EventCounts<Traffic> traffic = new EventCounts<>(Traffic.class);
  private final Set<TcpConnection> open = ConcurrentHashMap.newKeySet();
  private final int maxConnections;
  private final ConnectionBufferBudget bufferBudget;
  private volatile boolean stopping;
  private final FastThreadLocal<ReplyBatcher> replyBatchers =
      new FastThreadLocal<>() {
        @Override
        protected ReplyBatcher initialValue() {
          return new ReplyBatcher();
        }
      };

  /**
   * Creates an empty group.
   *
   * @param maxBufferedBytes the limit on unfinished commands and unsent replies, for all
   *     connections together
   */
  public ConnectionGroup(int maxConnections, long maxBufferedBytes) {
    this(maxConnections, new ConnectionBufferBudget(maxBufferedBytes));
  }

  private ConnectionGroup(int maxConnections, ConnectionBufferBudget bufferBudget) {
    this.maxConnections = maxConnections;
    this.bufferBudget = bufferBudget;
  }

  /** Creates a group whose connections are counted apart, but share this group's buffer memory. */
  public ConnectionGroup newGroupSharingBuffers() {
    return new ConnectionGroup(maxConnections, bufferBudget);
  }

  public int maxConnections() {
    return maxConnections;
  }

  public EventCounts<Traffic> traffic() {
    return traffic;
  }

  /** Returns a live view of the open connections. */
  public Collection<TcpConnection> open() {
    return Collections.unmodifiableSet(open);
  }

  /** Starts to serve the protocol on a new channel, or refuses the channel if the group is full. */
  public void admit(Channel channel, TcpProtocol protocol) {
    if (open.size() >= maxConnections) {
      traffic.increment(Traffic.REJECTED);
      channel
          .writeAndFlush(Unpooled.wrappedBuffer(protocol.tooManyConnectionsReply(maxConnections)))
          .addListener(ChannelFutureListener.CLOSE);
      return;
    }
    TcpConnection connection = new TcpConnection(channel, this, protocol.newSession());
    open.add(connection);
    traffic.increment(Traffic.ACCEPTED);
    channel.closeFuture().addListener(closed -> open.remove(connection));
    channel.pipeline().addLast(connection);
    connection.open();
    if (stopping) {
      connection.announceStop();
    }
  }

  /**
   * Tells every client that the server is about to stop, and any that is still being accepted. The
   * future completes when the present ones have left.
   */
  public CompletableFuture<Boolean> announceStop() {
    stopping = true;
    List<CompletableFuture<?>> left = new ArrayList<>();
    for (TcpConnection connection : open) {
      CompletableFuture<Boolean> closed = new CompletableFuture<>();
      connection.channel().closeFuture().addListener(end -> closed.complete(true));
      left.add(closed);
      connection.announceStop();
    }
    return CompletableFuture.allOf(left.toArray(CompletableFuture<?>[]::new))
        .thenApply(all -> true);
  }

  ConnectionBufferBudget bufferBudget() {
    return bufferBudget;
  }

  /** Returns the batcher of the calling thread's event loop. */
  ReplyBatcher replyBatcher() {
    return replyBatchers.get();
  }
}
