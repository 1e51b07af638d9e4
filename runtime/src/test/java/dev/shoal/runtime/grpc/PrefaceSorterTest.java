package dev.shoal.runtime.grpc;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.util.concurrent.EventExecutor;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One port that serves links beside another protocol, each of which echoes what it reads. */
class PrefaceSorterTest {
  private final EventLoopGroup listening = NativeSockets.newLoops(1, "listening");
  private final EventLoopGroup workers = NativeSockets.newLoops(2, "workers");

  @AfterEach
  void stop() {
    listening.shutdownGracefully(0, 1, TimeUnit.SECONDS);
    workers.shutdownGracefully(0, 1, TimeUnit.SECONDS);
  }

  @ParameterizedTest
  @CsvSource({
    "SHOALNK1hello, link:hello",
    "PRI * HTTP/2.0, other:PRI * HTTP/2.0",
    "SHOALNK2hello, other:SHOALNK2hello"
  })
  void aConnectionIsSortedHoweverItIsCutAndStaysOnTheLoopThatSetItUp(String sent, String echoed)
      throws Exception {
    Channel listener =
        new ServerBootstrap()
            .group(listening, PrefaceSorter.keepingLoops(workers))
            .channelFactory(NativeSockets.serverChannel())
            .handler(new PrefaceSorter(workers, link -> echo(link, "link:")))
            .childHandler(
                new ChannelInitializer<>() {
                  @Override
                  protected void initChannel(Channel other) {
                    echo(other, "other:");
                  }
                })
            .bind("127.0.0.1", 0)
            .sync()
            .channel();
    for (int piece : new int[] {1, 3, 100}) {
      try (Socket socket =
          new Socket("127.0.0.1", ((InetSocketAddress) listener.localAddress()).getPort())) {
        socket.setTcpNoDelay(true);
        socket.setSoTimeout(60_000);
        for (int at = 0; at < sent.length(); at += piece) {
          socket
              .getOutputStream()
              .write(sent.getBytes(US_ASCII), at, Math.min(piece, sent.length() - at));
          // A loop that has run a task has as a rule also read the piece, so pieces do not merge.
          for (EventExecutor loop : workers) {
            loop.schedule(() -> {}, 1, TimeUnit.MILLISECONDS).sync();
          }
        }
        assertThat(socket.getInputStream().readNBytes(echoed.length()))
            .asString(US_ASCII)
            .isEqualTo(echoed);
      }
    }
  }

  private static void echo(Channel channel, String label) {
    Thread setUpBy = Thread.currentThread();
    channel.writeAndFlush(Unpooled.copiedBuffer(label, US_ASCII));
    channel
        .pipeline()
        .addLast(
            new SimpleChannelInboundHandler<ByteBuf>() {
              @Override
              protected void channelRead0(ChannelHandlerContext context, ByteBuf bytes) {
                context.writeAndFlush(
                    setUpBy.equals(Thread.currentThread())
                        ? bytes.retain()
                        : Unpooled.copiedBuffer("on another loop", US_ASCII));
              }
            });
  }
}
