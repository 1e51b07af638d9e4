package dev.shoal.sidecar;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.Socket;

/** One end of a TCP connection, for tests that must see and send exact bytes. */
record RawConnection(Socket socket) implements AutoCloseable {
  static final int TIMEOUT_MILLIS = 30_000;

  static RawConnection to(int port) throws IOException {
    return of(new Socket("127.0.0.1", port));
  }

  static RawConnection of(Socket socket) throws IOException {
    socket.setSoTimeout(TIMEOUT_MILLIS);
    return new RawConnection(socket);
  }

  /** Sends the text with every line ended by CRLF. */
  RawConnection send(String text) throws IOException {
    socket.getOutputStream().write(text.replace("\n", "\r\n").getBytes(ISO_8859_1));
    return this;
  }

  /** A message's first line and headers. */
  String head() throws IOException {
    return readThrough("\n\n");
  }

  String readThrough(String ending) throws IOException {
    StringBuilder text = new StringBuilder();
    while (!text.toString().endsWith(ending)) {
      int next = socket.getInputStream().read();
      if (next < 0) {
        throw new IOException("closed after: " + text);
      }
      if (next != '\r') {
        text.append((char) next);
      }
    }
    return text.toString();
  }

  /** Everything until the other end closes. */
  String rest() throws IOException {
    return new String(socket.getInputStream().readAllBytes(), ISO_8859_1).replace("\r", "");
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
