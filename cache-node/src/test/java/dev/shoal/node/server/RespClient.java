package dev.shoal.node.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.base.Splitter;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * A Redis client that keeps each reply's type. An array is a list, and a map is a list that begins
 * with "%". A bulk string is its text, and any other reply is its line with the type's character.
 */
final class RespClient implements AutoCloseable {
  private final Socket socket;
  private final DataInputStream in;

  RespClient(int port) throws IOException {
    socket = new Socket("127.0.0.1", port);
    socket.setSoTimeout(60_000);
    socket.setTcpNoDelay(true);
    in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
  }

  /** Sends one command, whose words are separated by spaces. */
  Object call(String command) throws IOException {
    return pipeline(List.of(command)).getFirst();
  }

  List<Object> pipeline(List<String> commands) throws IOException {
    StringBuilder request = new StringBuilder();
    for (String command : commands) {
      List<String> words = Splitter.on(' ').splitToList(command);
      request.append('*').append(words.size()).append("\r\n");
      words.forEach(word ->
          request.append('$').append(word.length()).append("\r\n").append(word).append("\r\n"));
    }
    socket.getOutputStream().write(request.toString().getBytes(ISO_8859_1));
    return readReplies(commands.size());
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }

  static String readLine(DataInputStream in) throws IOException {
    StringBuilder line = new StringBuilder();
    for (int next = in.readUnsignedByte(); next != '\n'; next = in.readUnsignedByte()) {
      line.append((char) next);
    }
    return line.substring(0, line.length() - 1);
  }

  private List<Object> readReplies(int count) throws IOException {
    List<Object> replies = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      String line = readLine(in);
      int size = "*%$=".indexOf(line.charAt(0)) < 0 ? -1 : Integer.parseInt(line.substring(1));
      if (size < 0) {
        replies.add(line);
      } else if (line.startsWith("*")) {
        replies.add(readReplies(size));
      } else if (line.startsWith("%")) {
        replies.add(Stream.concat(Stream.of("%"), readReplies(2 * size).stream()).toList());
      } else {
        replies.add(new String(in.readNBytes(size + 2), 0, size, ISO_8859_1));
      }
    }
    return replies;
  }
}
