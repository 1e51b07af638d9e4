package dev.shoal.sidecar;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import picocli.CommandLine;

/** Starts sidecars and what they talk to on loopback, and stops them after each test. */
final class SidecarHarness implements AfterEachCallback {
  /** An application whose every byte the test writes. */
  record Application(ServerSocket listener) {
    String address() {
      return "127.0.0.1:" + listener.getLocalPort();
    }
  }

  private final Deque<AutoCloseable> started = new ArrayDeque<>();

  <T extends AutoCloseable> T own(T resource) {
    started.push(resource);
    return resource;
  }

  SidecarServer sidecar(String flags) throws IOException {
    String all = flags.contains("--drain-timeout") ? flags : flags + " --drain-timeout 0";
    String[] words = (all + " --admin-port 0 --jit-warm-up 0").split(" ");
    return own(SidecarServer.start(CommandLine.populateCommand(new SidecarFlags(), words)));
  }

  FakeNode node(String name) throws IOException {
    return own(new FakeNode(name, 0));
  }

  Application application() throws IOException {
    ServerSocket listener = own(new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1")));
    listener.setSoTimeout(RawConnection.TIMEOUT_MILLIS);
    return new Application(listener);
  }

  RawConnection accept(Application application) throws IOException {
    return own(RawConnection.of(application.listener().accept()));
  }

  RawConnection client(SidecarServer sidecar) throws IOException {
    return own(RawConnection.to(sidecar.port("--http-port")));
  }

  /** An empty first line keeps a connection out of the fast path. */
  RawConnection client(SidecarServer sidecar, boolean decoded) throws IOException {
    return client(sidecar).send(decoded ? "\n" : "");
  }

  static String admin(SidecarServer sidecar, String page) throws IOException {
    try (RawConnection wire = RawConnection.to(sidecar.port("--admin-port"))) {
      return wire.send("GET " + page + " HTTP/1.0\n\n").rest();
    }
  }

  static void awaitAdmin(SidecarServer sidecar, String page, String text) {
    await()
        .atMost(Duration.ofMillis(RawConnection.TIMEOUT_MILLIS))
        .pollInterval(Duration.ofMillis(10))
        .until(() -> admin(sidecar, page), shown -> shown.contains(text));
  }

  @Override
  public void afterEach(ExtensionContext context) throws Exception {
    while (!started.isEmpty()) {
      started.pop().close();
    }
  }
}
