package dev.shoal.sidecar.proxy;

import static java.util.Objects.requireNonNull;

import dev.shoal.sidecar.http1.HttpHeadParser;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A connection to an upstream, which serves one {@link FastPathExchange} at a time. */
final class FastPathUpstreamConnection extends ChannelInboundHandlerAdapter {
  private final Consumer<FastPathUpstreamConnection> onIdle;
  private final HttpHeadParser head = new HttpHeadParser();
  private @Nullable Channel channel;
  private @Nullable FastPathExchange exchange;
  private @Nullable ByteBuf partialHead;
  private boolean inBody;
  private long idleSinceNanos;

  FastPathUpstreamConnection(Consumer<FastPathUpstreamConnection> onIdle) {
    this.onIdle = onIdle;
  }

  void send(FastPathExchange sender, ByteBuf request) {
    exchange = sender;
    inBody = false;
    channel().writeAndFlush(request, channel().voidPromise());
  }

  void setReading(boolean reading) {
    channel().config().setAutoRead(reading);
  }

  void release() {
    exchange = null;
    idleSinceNanos = System.nanoTime();
    setReading(true);
    onIdle.accept(this);
  }

  long idleSinceNanos() {
    return idleSinceNanos;
  }

  boolean isOpen() {
    return channel().isActive();
  }

  void close() {
    exchange = null;
    channel().close();
  }

  @Override
  public void handlerAdded(ChannelHandlerContext own) {
    channel = own.channel();
  }

  @Override
  public void channelRead(ChannelHandlerContext own, Object message) {
    ByteBuf bytes =
        partialHead == null
            ? (ByteBuf) message
            : ByteToMessageDecoder.MERGE_CUMULATOR.cumulate(
                own.alloc(), partialHead, (ByteBuf) message);
    partialHead = null;
    try {
      if (exchange == null) {
        close();
      } else if (inBody) {
        exchange.onBody(bytes);
      } else {
        readHeads(exchange, bytes);
      }
    } finally {
      bytes.release();
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext own) {
    if (partialHead != null) {
      partialHead.release();
      partialHead = null;
    }
    if (exchange != null) {
      exchange.onBroken();
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext own, Throwable broken) {
    own.close();
  }

  private void readHeads(FastPathExchange waiting, ByteBuf bytes) {
    HttpHeadParser.Result reading;
    do {
      reading = head.read(bytes, HttpProxy.MAX_HEADER_BYTES);
      inBody =
          reading == HttpHeadParser.Result.WHOLE
              && waiting.onHead(head, bytes.skipBytes(head.size()));
    } while (reading == HttpHeadParser.Result.WHOLE && !inBody);
    if (reading == HttpHeadParser.Result.MALFORMED) {
      waiting.onBroken();
    } else if (reading == HttpHeadParser.Result.PARTIAL && bytes.isReadable()) {
      partialHead = bytes.discardSomeReadBytes().retain();
    }
  }

  private Channel channel() {
    return requireNonNull(channel);
  }
}
