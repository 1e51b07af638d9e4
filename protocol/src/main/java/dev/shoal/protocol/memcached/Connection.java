package dev.shoal.protocol.memcached;

import com.google.protobuf.ByteString;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.lang.System.Logger.Level;
import java.util.concurrent.CompletableFuture;

/**
 * Runs one client's commands one at a time, in order. It stops reading while it is behind or the
 * client is not taking replies, so a connection's memory is bounded.
 */
final class Connection extends ChannelInboundHandlerAdapter {
  private static final System.Logger LOG = System.getLogger(Connection.class.getName());
  private static final int READ_AHEAD_BYTES = 16 << 10;

  private final CommandParser parser = new CommandParser();
  private final CommandRunner runner;
  private ByteBuf input = Unpooled.EMPTY_BUFFER;
  private boolean running;
  private boolean inputEnded;
  private boolean closing;

  Connection(CommandRunner runner) {
    this.runner = runner;
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object bytes) {
    input = ByteToMessageDecoder.MERGE_CUMULATOR.cumulate(context.alloc(), input, (ByteBuf) bytes);
    proceed(context);
  }

  @Override
  public void channelWritabilityChanged(ChannelHandlerContext context) {
    if (context.channel().isWritable()) {
      // This is called from within a flush, where proceeding would nest.
      context.executor().execute(() -> proceed(context));
    }
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof ChannelInputShutdownEvent) {
      inputEnded = true;
      proceed(context);
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    closing = true;
    releaseInput();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    LOG.log(Level.DEBUG, "closing a memcached connection", cause);
    context.close();
  }

  private void proceed(ChannelHandlerContext context) {
    boolean needsBytes = false;
    while (!running && !closing && !needsBytes && context.channel().isWritable()) {
      Command command = parser.next(input);
      needsBytes = command == null;
      if (command != null) {
        start(command, context);
      }
    }
    if (closing || (needsBytes && inputEnded)) {
      closing = true;
      releaseInput();
      context.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE);
      return;
    }
    if (input.isReadable()) {
      input.discardSomeReadBytes();
    } else {
      releaseInput();
    }
    context.channel().config().setAutoRead(needsBytes || input.readableBytes() < READ_AHEAD_BYTES);
    context.flush();
  }

  private void start(Command command, ChannelHandlerContext context) {
    closing = command instanceof Command.Close;
    CompletableFuture<ByteString> reply = runner.run(command);
    if (reply.isDone()) {
      write(reply.join(), context);
      return;
    }
    running = true;
    reply.thenAcceptAsync(
        bytes -> {
          running = false;
          write(bytes, context);
          proceed(context);
        },
        context.executor());
  }

  private static void write(ByteString reply, ChannelHandlerContext context) {
    if (!reply.isEmpty()) {
      context.write(Unpooled.wrappedBuffer(reply.toByteArray()), context.voidPromise());
    }
  }

  private void releaseInput() {
    input.release();
    input = Unpooled.EMPTY_BUFFER;
  }
}
