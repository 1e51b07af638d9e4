package dev.shoal.bench.auction.visitors;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One kept-alive HTTP connection. It knows just enough for the site, so as to cost little. */
final class MinimalHttpClient implements AutoCloseable {
  private static final int TIMEOUT_MILLIS = 60_000;
  private static final Pattern LENGTH = Pattern.compile("(?i)\ncontent-length: ([0-9]+)");

  record Page(int status, String html) {}

  private final Socket socket;
  private final byte[] buffer = new byte[1 << 16];

  MinimalHttpClient(InetSocketAddress pod) throws IOException {
    socket = new Socket(pod.getAddress(), pod.getPort());
    socket.setTcpNoDelay(true);
    socket.setSoTimeout(TIMEOUT_MILLIS);
  }

  Page get(String path) throws IOException {
    return exchange("GET " + path + " HTTP/1.1\r\nHost: auction\r\n\r\n");
  }

  Page post(String path, String form) throws IOException {
    return exchange(
        "POST %s HTTP/1.1\r\nHost: auction\r\nContent-Length: %d\r\n\r\n%s"
            .formatted(path, form.length(), form));
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }

  private Page exchange(String request) throws IOException {
    socket.getOutputStream().write(request.getBytes(ISO_8859_1));
    int size = 0;
    String head = "";
    while (head.isEmpty()) {
      size = readMore(size);
      String start = new String(buffer, 0, Math.min(size, 1024), ISO_8859_1);
      head = start.substring(0, Math.max(start.indexOf("\r\n\r\n"), 0));
    }
    Matcher length = LENGTH.matcher(head);
    if (!length.find()) {
      throw new IOException("an answer has no length: " + head);
    }
    int body = head.length() + 4;
    while (size < body + Integer.parseInt(length.group(1))) {
      size = readMore(size);
    }
    return new Page(
        Integer.parseInt(head, 9, 12, 10), new String(buffer, body, size - body, ISO_8859_1));
  }

  private int readMore(int size) throws IOException {
    int read = socket.getInputStream().read(buffer, size, buffer.length - size);
    if (read <= 0) {
      throw new EOFException("an answer was cut short");
    }
    return size + read;
  }
}
