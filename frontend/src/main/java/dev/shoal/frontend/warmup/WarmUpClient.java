package dev.shoal.frontend.warmup;

import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;

/** Sends made-up commands over several connections at once, as an application's pool would. */
public final class WarmUpClient implements AutoCloseable {
  private static final int CONNECTIONS = 8;
  private static final int TURNS_PER_ROUND = 8;
  private static final int COMMANDS = 4096;
  private static final int TIMEOUT_MILLIS = 10_000;

  private final List<Socket> sockets = new ArrayList<>();
  private final List<WarmUpCommands.Command> commands = new ArrayList<>();
  private final byte[] reply = new byte[64 << 10];
  private int next;

  private WarmUpClient(int port, Function<SplittableRandom, WarmUpCommands.Command> newCommand)
      throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    for (int i = 0; i < COMMANDS; i++) {
      commands.add(newCommand.apply(random));
    }
    for (int i = 0; i < CONNECTIONS; i++) {
      Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
      sockets.add(socket);
      socket.setSoTimeout(TIMEOUT_MILLIS);
    }
  }

  public static WarmUpClient ofMemcached(int port) throws IOException {
    return new WarmUpClient(port, WarmUpCommands::memcached);
  }

  public static WarmUpClient ofRedis(int port) throws IOException {
    return new WarmUpClient(port, WarmUpCommands::redis);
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

  private void awaitReply(Socket socket, WarmUpCommands.Command command) throws IOException {
    int length = 0;
    while (length < 3
        || reply[length - 1] != '\n'
        || !command.replyEnd().isReached(reply, length)) {
      int read = socket.getInputStream().read(reply, length, reply.length - length);
      if (read <= 0) {
        throw new EOFException("the warm-up's server closed a connection");
      }
      length += read;
    }
  }
}
