package dev.shoal.node.server;

import com.google.common.base.Suppliers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.shoal.runtime.metrics.PrometheusMetrics;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.Executors;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * Serves a node's metrics and probes over HTTP. {@code /healthz} succeeds while the process runs,
 * and {@code /readyz} while the node is ready for clients.
 */
final class NodeAdminServer implements AutoCloseable {
  private final HttpServer server;

  NodeAdminServer(
      InetSocketAddress address, BooleanSupplier ready, Supplier<PrometheusMetrics> metrics)
      throws IOException {
    try {
      server = HttpServer.create(address, 0);
    } catch (IOException e) {
      throw new IOException("cannot listen for probes on " + address + ": " + e.getMessage(), e);
    }
    server.createContext("/healthz", exchange -> answer(exchange, true));
    server.createContext("/readyz", exchange -> answer(exchange, ready.getAsBoolean()));
    // The metrics are registered on the first scrape, so that the node starts sooner.
    Supplier<PrometheusMetrics> page = Suppliers.memoize(metrics::get);
    server.createContext(
        PrometheusMetrics.PATH,
        exchange -> {
          exchange.getResponseHeaders().set("Content-Type", PrometheusMetrics.CONTENT_TYPE);
          send(exchange, HttpURLConnection.HTTP_OK, page.get().scrape());
        });
    server.setExecutor(Executors.newVirtualThreadPerTaskExecutor());
    server.start();
  }

  int port() {
    return server.getAddress().getPort();
  }

  @Override
  public void close() {
    server.stop(0);
  }

  private static void answer(HttpExchange exchange, boolean healthy) throws IOException {
    send(
        exchange,
        healthy ? HttpURLConnection.HTTP_OK : HttpURLConnection.HTTP_UNAVAILABLE,
        healthy ? "ok\n" : "not an active member\n");
  }

  private static void send(HttpExchange exchange, int status, String text) throws IOException {
    try (exchange) {
      byte[] body = text.getBytes(StandardCharsets.UTF_8);
      exchange.sendResponseHeaders(status, body.length);
      exchange.getResponseBody().write(body);
    }
  }
}
