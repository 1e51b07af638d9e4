package dev.shoal.node.server;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Two real nodes that the tests share. They start on first use, and stop with the JVM. */
public final class SharedFleet {
  private static LoopbackFleet fleet;

  private SharedFleet() {}

  public static synchronized List<String> addresses() throws IOException {
    if (fleet == null) {
      fleet =
          new LoopbackFleet(
              2, Files.createTempDirectory(Path.of("target"), "fleet").toAbsolutePath());
    }
    return List.of(
        "127.0.0.1:" + fleet.node(0).grpcPort(), "127.0.0.1:" + fleet.node(1).grpcPort());
  }

  public static int unusedPort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }
}
