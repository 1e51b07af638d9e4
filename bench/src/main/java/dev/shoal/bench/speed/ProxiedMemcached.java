package dev.shoal.bench.speed;

import dev.shoal.launcher.FreePorts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** What a fleet replaces: three memcached servers, and twemproxy with its defaults before them. */
final class ProxiedMemcached implements AutoCloseable {
  private final List<ServerProcess> servers =
      Stream.generate(() -> MemcachedProcess.start(MeasuredFleet.MEMORY_BYTES, List.of()))
          .limit(3)
          .toList();
  private final ServerProcess proxy;

  ProxiedMemcached() throws IOException {
    int port = FreePorts.next();
    StringBuilder pool =
        new StringBuilder("pool:\n  listen: " + FreePorts.address(port) + "\n  servers:\n");
    servers.forEach(server -> pool.append("   - " + FreePorts.address(server.port()) + ":1\n"));
    Path settings = Files.writeString(Files.createTempFile("twemproxy", ".yml"), pool);
    try {
      List<String> command =
          List.of(
              "nutcracker",
              "--conf-file=" + settings,
              "--stats-addr=" + FreePorts.HOST,
              "--stats-port=" + FreePorts.next());
      proxy = ServerProcess.startRival("twemproxy", command, port);
    } finally {
      Files.delete(settings);
    }
  }

  ServerTier oneServer() {
    return new ServerTier("memcached", servers.getFirst(), List.of(servers.getFirst()));
  }

  ServerTier throughProxy() {
    return ServerTier.behind("twemproxy", proxy, servers);
  }

  @Override
  public void close() {
    proxy.close();
    servers.forEach(ServerProcess::close);
  }
}
