package dev.shoal.sidecar.proxy;

import static java.util.Objects.requireNonNull;

import dev.shoal.sidecar.http1.HttpHeadParser;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.timeout.IdleStateHandler;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * Serves a client's connection for as long as its requests are {@linkplain FastPathRequest
 * ordinary}, by copying their bytes and their answers'. That takes about half the CPU of decoding
 * and encoding them. At the first request of any other kind this steps out of the pipeline for
 * good, and Vert.x takes the connection from that request's first byte. So whatever is doubtful
 * meets Netty's parser.
 */
final class FastPathHandler extends ChannelInboundHandlerAdapter {
  private final ProxyListener listener;
  private final FastPathUpstreamPool links;
  private final Channel client;
  private final String address;
  private final HttpHeadParser head = new HttpHeadParser();
  private @Nullable ChannelHandlerContext context;
  private @Nullable IdleStateHandler idleness;
  private @Nullable ByteBuf unread;
  private @Nullable FastPathExchange exchange;
  private boolean closing;

  private FastPathHandler(ProxyListener listener, FastPathUpstreamPool links, Channel client) {
    this.listener = listener;
    this.links = links;
    this.client = client;
    address = ((InetSocketAddress) client.remoteAddress()).getAddress().getHostAddress();
  }

  /** Goes before Vert.x's handlers, but only ever behind the one for TLS if there is to be one. */
  static void open(
      ProxyListener listener, FastPathUpstreamPool links, Channel client, boolean secured) {
    FastPathHandler lane = new FastPathHandler(listener, links, client);
    if (secured) {
      client.pipeline().addAfter(client.pipeline().context(SslHandler.class).name(), null, lane);
    } else {
      client.pipeline().addFirst(lane);
    }
  }

  @Override
  public void handlerAdded(ChannelHandlerContext added) {
    context = added;
  }

  @Override
  public void channelRead(ChannelHandlerContext own, Object bytes) {
    unread =
        unread == null
            ? (ByteBuf) bytes
            : ByteToMessageDecoder.MERGE_CUMULATOR.cumulate(own.alloc(), unread, (ByteBuf) bytes);
    serveNext();
  }

  @Override
  public void channelWritabilityChanged(ChannelHandlerContext own) {
    if (exchange != null) {
      exchange.pace();
    } else {
      client.eventLoop().execute(this::serveNext);
    }
    own.fireChannelWritabilityChanged();
  }

  @Override
  public void channelInactive(ChannelHandlerContext own) {
    closing = true;
    if (exchange != null) {
      exchange.onClientGone();
    }
    if (unread != null) {
      unread.release();
      unread = null;
    }
    own.fireChannelInactive();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext own, Throwable broken) {
    close();
  }

  String address() {
    return address;
  }

  ByteBuf buffer(int size) {
    return client.alloc().ioBuffer(size);
  }

  boolean isKeepingUp() {
    return client.isWritable();
  }

  void write(ByteBuf bytes) {
    context().write(bytes, context().voidPromise());
  }

  // Vert.x's timer is further on, and would otherwise take the connection for silent.
  void flush() {
    idleness = idleness != null ? idleness : client.pipeline().get(IdleStateHandler.class);
    if (idleness != null) {
      idleness.resetReadTimeout();
    }
    context().flush();
  }

  void onFinished(boolean keepOpen) {
    exchange = null;
    if (!keepOpen) {
      closing = true;
      context().writeAndFlush(buffer(0)).addListener(ChannelFutureListener.CLOSE);
    } else if (unread != null) {
      client.eventLoop().execute(this::serveNext);
    }
  }

  private void close() {
    closing = true;
    context().close();
  }

  private void serveNext() {
    ByteBuf bytes = unread;
    if (bytes == null) {
      return;
    }
    boolean busy = exchange != null || closing || !client.isWritable();
    // Reading on shows when the client leaves.
    client.config().setAutoRead(!busy || bytes.readableBytes() < FastPathRequest.MOST_BYTES);
    HttpHeadParser.Reading reading =
        busy ? HttpHeadParser.Reading.PARTIAL : head.read(bytes, FastPathRequest.MOST_BYTES);
    if (reading == HttpHeadParser.Reading.PARTIAL) {
      return;
    }
    FastPathRequest request =
        reading == HttpHeadParser.Reading.WHOLE ? FastPathRequest.of(head) : null;
    if (request == null) {
      stepOut(bytes);
    } else if (bytes.readableBytes() >= request.size()) {
      request.takeFrom(bytes);
      if (bytes.isReadable()) {
        bytes.discardSomeReadBytes();
      } else {
        bytes.release();
        unread = null;
      }
      exchange = new FastPathExchange(listener, links, this, request);
      exchange.start();
    }
  }

  private void stepOut(ByteBuf bytes) {
    unread = null;
    ChannelHandlerContext own = context();
    client.pipeline().remove(this);
    own.fireChannelRead(bytes).fireChannelReadComplete();
  }

  private ChannelHandlerContext context() {
    return requireNonNull(context);
  }
}
