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
 * The proxy's fast path. It serves a client's connection for as long as its requests are
 * {@linkplain FastPathRequest ordinary}, by copying the bytes of requests and responses. That takes
 * about half the CPU of decoding and encoding them.
 *
 * <p>At the first request of any other kind, this handler removes itself from the pipeline for
 * good, and Vert.x takes over the connection from that request's first byte. So every request that
 * is unusual or malformed is judged by Netty's full parser.
 */
final class FastPathHandler extends ChannelInboundHandlerAdapter {
  private final ProxyListener listener;
  private final FastPathUpstreamPool pool;
  private final Channel client;
  private final String address;
  private final HttpHeadParser head = new HttpHeadParser();
  private @Nullable ChannelHandlerContext context;
  private @Nullable IdleStateHandler idleTimer;
  private @Nullable ByteBuf unread;
  private @Nullable FastPathExchange exchange;
  private boolean closing;

  private FastPathHandler(ProxyListener listener, FastPathUpstreamPool pool, Channel client) {
    this.listener = listener;
    this.pool = pool;
    this.client = client;
    address = ((InetSocketAddress) client.remoteAddress()).getAddress().getHostAddress();
  }

  /**
   * Adds the fast path ahead of Vert.x's handlers. On a TLS port it goes directly after the TLS
   * handler, so that it never serves bytes that TLS has not authenticated.
   */
  static void open(
      ProxyListener listener, FastPathUpstreamPool pool, Channel client, boolean secured) {
    FastPathHandler handler = new FastPathHandler(listener, pool, client);
    if (secured) {
      client.pipeline().addAfter(client.pipeline().context(SslHandler.class).name(), null, handler);
    } else {
      client.pipeline().addFirst(handler);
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
      exchange.applyBackPressure();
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

  boolean isWritable() {
    return client.isWritable();
  }

  void write(ByteBuf bytes) {
    context().write(bytes, context().voidPromise());
  }

  // Vert.x's idle timer is later in the pipeline and sees none of this traffic. Reset it here, or
  // it would close a busy connection as idle.
  void flush() {
    idleTimer = idleTimer != null ? idleTimer : client.pipeline().get(IdleStateHandler.class);
    if (idleTimer != null) {
      idleTimer.resetReadTimeout();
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
    // Keep reading while busy, up to a bound, because only a read shows that the client has
    // disconnected.
    client.config().setAutoRead(!busy || bytes.readableBytes() < FastPathRequest.MAX_BYTES);
    HttpHeadParser.Result result =
        busy ? HttpHeadParser.Result.PARTIAL : head.read(bytes, FastPathRequest.MAX_BYTES);
    if (result == HttpHeadParser.Result.PARTIAL) {
      return;
    }
    FastPathRequest request =
        result == HttpHeadParser.Result.WHOLE ? FastPathRequest.of(head) : null;
    if (request == null) {
      handOverToVertx(bytes);
    } else if (bytes.readableBytes() >= request.size()) {
      request.takeFrom(bytes);
      if (bytes.isReadable()) {
        bytes.discardSomeReadBytes();
      } else {
        bytes.release();
        unread = null;
      }
      exchange = new FastPathExchange(listener, pool, this, request);
      exchange.start();
    }
  }

  private void handOverToVertx(ByteBuf bytes) {
    unread = null;
    ChannelHandlerContext own = context();
    client.pipeline().remove(this);
    own.fireChannelRead(bytes).fireChannelReadComplete();
  }

  private ChannelHandlerContext context() {
    return requireNonNull(context);
  }
}
