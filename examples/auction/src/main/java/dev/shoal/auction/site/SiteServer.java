package dev.shoal.auction.site;

import com.sun.net.httpserver.HttpServer;
import dev.shoal.auction.catalog.Catalog;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** The site on one port. */
public final class SiteServer implements AutoCloseable {
  private static final int BACKLOG = 1024;
  private static final int THREADS = 32;
  private static final int FINISH_REQUESTS_SECONDS = 3;

  static {
    // The JDK's server takes these only as properties, and only before its first use.
    System.getProperties().putIfAbsent("sun.net.httpserver.nodelay", "true");
    System.getProperties().putIfAbsent("sun.net.httpserver.maxReqTime", "30");
    System.getProperties().putIfAbsent("sun.net.httpserver.maxIdleConnections", "2048");
    System.getProperties().putIfAbsent("jdk.httpserver.maxConnections", "2048");
  }

  private final HttpServer server;
  private final ExecutorService threads =
      Executors.newFixedThreadPool(THREADS, Thread.ofVirtual().factory());
  private volatile long lastVisitNanos = System.nanoTime();

  private SiteServer(HttpServer server, SiteRoutes routes) {
    this.server = server;
    server.setExecutor(threads);
    server.createContext("/healthz", exchange -> SiteRoutes.send(exchange, 200, "ok\n"));
    server.createContext(
        "/",
        exchange -> {
          lastVisitNanos = System.nanoTime();
          routes.handle(exchange);
        });
    server.start();
  }

  public static SiteServer start(InetSocketAddress address, Catalog catalog) throws IOException {
    return new SiteServer(HttpServer.create(address, BACKLOG), new SiteRoutes(catalog));
  }

  public int port() {
    return server.getAddress().getPort();
  }

  /** The time since a visitor last asked for a page. */
  public Duration quietFor() {
    return Duration.ofNanos(System.nanoTime() - lastVisitNanos);
  }

  @Override
  public void close() {
    server.stop(FINISH_REQUESTS_SECONDS);
    threads.shutdown();
  }
}
