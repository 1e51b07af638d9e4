package dev.shoal.frontend.warmup;

import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Sends the commonest memcached commands over several connections at once, as an application's pool
 * would.
 */
public final class MemcachedWarmUpClient implements AutoCloseable {
  /** There are more keys than a warm-up's node has room for, so that it also evicts. */
  private static final int KEYS = 1500;

  private static final int CONNECTIONS = 8;
  private static final int TURNS_PER_ROUND = 8;
  private static final int COMMANDS = 4096;
  private static final int TIMEOUT_MILLIS = 10_000;

  @SuppressWarnings("ArrayRecordComponent") // Commands are never compared or changed.
  private record Command(byte[] bytes, boolean isGet) {}

  private final List<Socket> sockets = new ArrayList<>();
  private final List<Command> commands = new ArrayList<>();
  private final byte[] reply = new byte[64 << 10];
  private int next;

  public MemcachedWarmUpClient(int port) throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    for (int i = 0; i < COMMANDS; i++) {
      String text = command(random);
      commands.add(new Command(text.getBytes(StandardCharsets.US_ASCII), text.startsWith("get")));
    }
    for (int i = 0; i < CONNECTIONS; i++) {
      Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
      sockets.add(socket);
      socket.setSoTimeout(TIMEOUT_MILLIS);
    }
  }

  /**
   * Returns a key, of which a few are much more likely than the rest. The keys differ in form, so
   * that the compiled code covers each.
   */
  public static String key(SplittableRandom random) {
    int number = random.nextInt(random.nextBoolean() ? KEYS : KEYS / 20);
    return switch (number % 4) {
      case 0 -> "k" + number;
      case 1 -> "item:" + number;
      case 2 -> "{user:" + number + "}:cart";
      default -> "a-somewhat-longer-key-" + number;
    };
  }

  /**
   * Returns a value, which is usually small. It has no line break, so that it never looks like the
   * end of a reply.
   */
  public static String value(SplittableRandom random) {
    return "v".repeat(1 + random.nextInt(random.nextInt(16) == 0 ? 3000 : 300));
  }

  public void round() throws IOException {
    for (int turn = 0; turn < TURNS_PER_ROUND; turn++) {
      for (int i = 0; i < CONNECTIONS; i++) {
        sockets.get(i).getOutputStream().write(commands.get(next + i).bytes());
      }
      for (int i = 0; i < CONNECTIONS; i++) {
        awaitReply(sockets.get(i), commands.get(next + i));
      }
      next = (next + CONNECTIONS) % COMMANDS;
    }
  }

  @Override
  public void close() throws IOException {
    for (Socket socket : sockets) {
      socket.close();
    }
  }

  private static String command(SplittableRandom random) {
    int kind = random.nextInt(20);
    if (kind < 7) {
      String value = value(random);
      return "set %s %d %d %d\r\n%s\r\n"
          .formatted(key(random), kind % 2, kind % 3 * 600, value.length(), value);
    }
    if (kind == 7) {
      return "delete " + key(random) + "\r\n";
    }
    StringBuilder get = new StringBuilder("get");
    for (int keys = kind < 17 ? 1 : 2 + random.nextInt(18); keys > 0; keys--) {
      get.append(' ').append(key(random));
    }
    return get.append("\r\n").toString();
  }

  private void awaitReply(Socket socket, Command command) throws IOException {
    int length = 0;
    // The reply to a get ends with END, unless it is an error, which is one line like the others.
    while (length < 3
        || reply[length - 1] != '\n'
        || (command.isGet() && reply[0] == 'V' && reply[length - 3] != 'D')) {
      int read = socket.getInputStream().read(reply, length, reply.length - length);
      if (read <= 0) {
        throw new EOFException("the warm-up's server closed a connection");
      }
      length += read;
    }
  }
}
