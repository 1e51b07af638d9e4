package dev.shoal.node.cores;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.shoal.frontend.api.CacheBackend;
import dev.shoal.frontend.memcached.MemcachedProtocol;
import dev.shoal.frontend.tcp.ConnectionGroup;
import dev.shoal.frontend.tcp.TcpConnection;
import dev.shoal.frontend.tcp.TcpServer;
import dev.shoal.runtime.grpc.NativeSockets;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.time.InstantSource;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class CoreRebalancerTest {
  private ConnectionGroup group;
  private static final long SECOND_NANOS = Duration.ofSeconds(1).toNanos();

  @AutoClose private final NodeEventLoops loops = new NodeEventLoops(2);
  private final List<CoreEventLoop> cores = loops.each();

  @Test
  void twoBusyPartitionsAreMovedApartAndThenLeftAlone() {
    List<PartitionExecutor> executors =
        List.of(new PartitionExecutor(cores.getFirst()), new PartitionExecutor(cores.getFirst()));
    CoreRebalancer rebalancer =
        new CoreRebalancer(cores, executors, List.of(), Duration.ofMillis(40), 0);

    for (int round = 1; round <= 20; round++) {
      for (PartitionExecutor executor : executors) {
        CompletableFuture.runAsync(() -> spin(executor.runningOn(), SECOND_NANOS / 100), executor)
            .join();
      }
      rebalancer.tick(round * SECOND_NANOS / 25);
    }

    assertThat(executors)
        .extracting(PartitionExecutor::core)
        .containsExactlyInAnyOrderElementsOf(cores);
    assertThat(rebalancer.shifts()).isOne();
  }

  @Test
  void aConnectionLosesNothingAsItMovesBetweenLoops() throws IOException {
    try (TcpServer server = serverOf(1);
        Socket socket = connect(server)) {
      await().until(() -> group.open().size() == 1);
      TcpConnection connection = group.open().iterator().next();
      Set<EventLoop> used = new HashSet<>();
      for (int round = 0; round < 2000; round++) {
        connection.moveTo(cores.get(round / 3 % 2).loop());
        socket.getOutputStream().write("mn\r\nm".getBytes(US_ASCII));
        socket.getOutputStream().write("n\r\n".getBytes(US_ASCII));

        assertThat(socket.getInputStream().readNBytes(8)).asString().isEqualTo("MN\r\nMN\r\n");
        used.add(connection.loop());
      }
      assertThat(used).hasSize(2);
    }
  }

  @Test
  void aConnectionPastTheLimitIsToldSo() throws IOException {
    try (TcpServer server = serverOf(1);
        var _ = connect(server)) {
      await().until(() -> group.open().size() == 1);
      try (Socket second = connect(server)) {
        assertThat(second.getInputStream().readAllBytes())
            .asString()
            .isEqualTo("SERVER_ERROR too many connections: the limit is 1\r\n");
      }
    }
  }

  private TcpServer serverOf(int connections) {
    group = new ConnectionGroup(connections, 1 << 20);
    return new TcpServer(
        new InetSocketAddress("127.0.0.1", 0),
        loops.workers(),
        NativeSockets.serverChannel(),
        group,
        new MemcachedProtocol(
            CacheBackend.withoutStore(null, null, 2, InstantSource.system()), group));
  }

  private static Socket connect(TcpServer server) throws IOException {
    Socket socket = new Socket("127.0.0.1", server.port());
    socket.setSoTimeout(60_000);
    socket.setTcpNoDelay(true);
    return socket;
  }

  private static void spin(CoreEventLoop core, long cpuNanos) {
    for (long end = core.busyNanos() + cpuNanos; core.busyNanos() < end; ) {
      Thread.onSpinWait();
    }
  }
}
