package dev.shoal.bench.site;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.Socket;
import org.jspecify.annotations.Nullable;

/**
 * Either end of an HTTP/1.1 connection on which the two ends take turns and no message has a body.
 * A full client or server would take CPU from the fleet that is being measured.
 */
final class BodilessHttpConnection {
  private static final String END_OF_HEAD = "\r\n\r\n";

  private final Socket socket;
  private final byte[] buffer = new byte[4096];

  BodilessHttpConnection(Socket socket) throws IOException {
    this.socket = socket;
    socket.setTcpNoDelay(true);
  }

  /** The value of the header with this lower-case name, if the head spells it that way. */
  static @Nullable String header(String head, String name) {
    String start = '\n' + name + ": ";
    int at = head.indexOf(start);
    return at < 0 ? null : head.substring(at + start.length(), head.indexOf('\r', at));
  }

  /** Sends a first line and any headers, to which it adds the end of the head. */
  void writeHead(String lines) throws IOException {
    socket.getOutputStream().write((lines + END_OF_HEAD).getBytes(ISO_8859_1));
  }

  /** Returns the next message, or an empty string if the other end has closed. */
  String readHead() throws IOException {
    String text = "";
    while (!text.contains(END_OF_HEAD)) {
      int size = socket.getInputStream().read(buffer);
      if (size < 0) {
        return "";
      }
      text += new String(buffer, 0, size, ISO_8859_1);
    }
    return text;
  }
}
