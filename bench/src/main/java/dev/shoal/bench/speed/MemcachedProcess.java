package dev.shoal.bench.speed;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.shoal.launcher.FreePorts;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;

/** The system's memcached, with one worker thread for its one core and all else at its default. */
final class MemcachedProcess {
  private MemcachedProcess() {}

  static ServerProcess start(long cacheBytes) {
    return start(cacheBytes, ServerProcess.ON_ITS_CORE);
  }

  /**
   * @param wrapper a command that runs memcached in its own place, or empty
   */
  static ServerProcess start(long cacheBytes, List<String> wrapper) {
    int port = FreePorts.next();
    List<String> command = new ArrayList<>(wrapper);
    command.addAll(List.of("memcached", "--user=nobody", "--listen=127.0.0.1", "--threads=1"));
    command.addAll(List.of("--port=" + port, "--memory-limit=" + (cacheBytes >> 20)));
    return ServerProcess.startRival("memcached", command, port);
  }

  static long stat(ServerProcess server, String name) throws IOException {
    try (Socket socket = new Socket(server.address().getAddress(), server.port())) {
      socket.getOutputStream().write("stats\r\nstats slabs\r\nquit\r\n".getBytes(US_ASCII));
      return new BufferedReader(new InputStreamReader(socket.getInputStream(), US_ASCII))
          .lines()
          .filter(line -> line.startsWith("STAT " + name + " "))
          .mapToLong(line -> Long.parseLong(line.split(" ")[2]))
          .findFirst()
          .orElseThrow();
    }
  }
}
