package dev.shoal.bench.site;

import dev.shoal.client.Cache;
import dev.shoal.client.Codec;
import dev.shoal.client.Scope;
import dev.shoal.client.Shoal;
import dev.shoal.launcher.FreePorts;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;

/**
 * The site's application beside one node. It reads a page's members through the Java client, under
 * the request type that the sidecar passes on, and fills what it misses from a database that takes
 * no time.
 */
final class ProfileServer implements AutoCloseable {
  /** A request with this header comes after the drift. */
  static final String DRIFTED_HEADER = "x-drifted";

  private static final byte[] PROFILE = new byte[100];

  /** A read that timed out on a busy machine would go to the loader, and no node would count it. */
  private static final Duration CALL_TIMEOUT = Duration.ofSeconds(60);

  private final SiteModel site;
  private final ServerSocket listener;
  private final Shoal shoal;
  private final Cache<Long, byte[]> profiles;
  private final LongAdder keysRead = new LongAdder();

  ProfileServer(SiteModel site, int port, String nodeAddress) throws IOException {
    this.site = site;
    listener =
        new ServerSocket(port, SiteVisitors.MAX_VISITORS, InetAddress.getByName(FreePorts.HOST));
    shoal =
        Shoal.builder()
            .address(nodeAddress)
            .readTimeout(CALL_TIMEOUT)
            .writeTimeout(CALL_TIMEOUT)
            .connect();
    profiles = shoal.cache(SiteTraffic.CACHE, Codec.longs(), Codec.bytes());
    Thread.ofPlatform().daemon().start(this::acceptConnections);
  }

  /** How many keys it has asked the client for. */
  long keysRead() {
    return keysRead.sum();
  }

  @Override
  public void close() throws IOException {
    listener.close();
    shoal.close();
  }

  private void acceptConnections() {
    try {
      while (true) {
        Socket socket = listener.accept();
        Thread.ofPlatform().daemon().start(() -> serve(socket));
      }
    } catch (IOException e) {
      if (!listener.isClosed()) {
        throw new UncheckedIOException(e);
      }
    }
  }

  private void serve(Socket socket) {
    try (socket) {
      BodilessHttpConnection sidecar = new BodilessHttpConnection(socket);
      for (String head = sidecar.readHead(); !head.isEmpty(); head = sidecar.readHead()) {
        answer(head);
        sidecar.writeHead("HTTP/1.1 204 No Content");
      }
    } catch (IOException e) {
      if (!listener.isClosed()) {
        throw new UncheckedIOException(e);
      }
    }
  }

  private void answer(String head) {
    int pathEnd = head.indexOf(" HTTP/");
    int member = Integer.parseInt(head, head.lastIndexOf('/', pathEnd) + 1, pathEnd, 10);
    try (Scope _ = Scope.request(BodilessHttpConnection.header(head, Scope.REQUEST_HEADER))) {
      if (head.startsWith("POST ")) {
        shoal.write().put(profiles, (long) member, PROFILE).commit(() -> {});
      } else {
        showPage(member, BodilessHttpConnection.header(head, DRIFTED_HEADER) != null);
      }
    }
  }

  private void showPage(int member, boolean drifted) {
    List<Long> shown = Arrays.stream(site.page(member, drifted)).asLongStream().boxed().toList();
    profiles.getAll(
        shown,
        missing -> {
          Map<Long, byte[]> loaded = new HashMap<>();
          missing.forEach(key -> loaded.put(key, PROFILE));
          return loaded;
        });
    keysRead.add(shown.size());
  }
}
