package dev.shoal.e2e.probe;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.concurrent.Executors;

/**
 * HTTP with a text for an answer. The JDK's clients repeat some requests that fail, which would
 * hide those failures, so this one opens a connection for each request and never repeats it.
 */
final class PlainHttp {
  private static final int TIMEOUT_MILLIS = 30_000;

  /** Answers a request, given the last segment of its path. */
  interface Handler {
    String answer(String argument, HttpExchange exchange) throws IOException;
  }

  private PlainHttp() {}

  /** Returns the body of the answer, and throws unless its status is 200. */
  static String call(String hostAndPort, String method, String path) throws IOException {
    int colon = hostAndPort.lastIndexOf(':');
    try (Socket socket = new Socket()) {
      socket.connect(
          new InetSocketAddress(
              hostAndPort.substring(0, colon), Integer.parseInt(hostAndPort.substring(colon + 1))),
          TIMEOUT_MILLIS);
      socket.setSoTimeout(TIMEOUT_MILLIS);
      String request =
          "%s %s HTTP/1.1\r\nHost: test\r\nContent-Length: 0\r\nConnection: close\r\n\r\n"
              .formatted(method, path);
      socket.getOutputStream().write(request.getBytes(UTF_8));
      String answer = new String(socket.getInputStream().readAllBytes(), UTF_8);
      if (!answer.startsWith("HTTP/1.1 200 ")) {
        throw new IOException(method + " " + path + " got '" + answer.replace("\r\n", " ") + "'");
      }
      return answer.substring(answer.indexOf("\r\n\r\n") + 4);
    }
  }

  static HttpServer server(int port) throws IOException {
    System.setProperty("sun.net.httpserver.nodelay", "true");
    HttpServer server = HttpServer.create(new InetSocketAddress(port), 256);
    server.setExecutor(Executors.newCachedThreadPool());
    return server;
  }

  static void route(HttpServer server, String prefix, Handler handler) {
    server.createContext(
        prefix,
        exchange -> {
          String path = exchange.getRequestURI().getPath();
          try {
            send(
                exchange, 200, handler.answer(path.substring(path.lastIndexOf('/') + 1), exchange));
          } catch (IOException | RuntimeException e) {
            send(exchange, 500, e.toString());
          }
        });
  }

  private static void send(HttpExchange exchange, int status, String text) throws IOException {
    try (exchange) {
      byte[] body = text.getBytes(UTF_8);
      exchange.sendResponseHeaders(status, body.length);
      exchange.getResponseBody().write(body);
    }
  }
}
