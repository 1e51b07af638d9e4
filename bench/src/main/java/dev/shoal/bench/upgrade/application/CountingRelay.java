package dev.shoal.bench.upgrade.application;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.function.IntConsumer;

/** Forwards TCP connections to a loopback port, and counts the bytes that come back from it. */
final class CountingRelay implements AutoCloseable {
  private static final System.Logger LOG = System.getLogger(CountingRelay.class.getName());
  private static final InetAddress LOOPBACK = InetAddress.ofLiteral("127.0.0.1");
  private static final int BUFFER_BYTES = 16 << 10;

  private final ServerSocket listener = new ServerSocket(0, 0, LOOPBACK);
  private final int targetPort;
  private final IntConsumer onReceived;

  CountingRelay(int targetPort, IntConsumer onReceived) throws IOException {
    this.targetPort = targetPort;
    this.onReceived = onReceived;
    Thread.ofPlatform().daemon().start(this::acceptAll);
  }

  String address() {
    return LOOPBACK.getHostAddress() + ":" + listener.getLocalPort();
  }

  /** Stops accepting. An open connection lasts until either side closes it. */
  @Override
  public void close() throws IOException {
    listener.close();
  }

  private void acceptAll() {
    try {
      while (true) {
        Socket client = listener.accept();
        Thread.ofPlatform().daemon().start(() -> relay(client));
      }
    } catch (IOException closed) {
      LOG.log(System.Logger.Level.DEBUG, "The relay has stopped accepting", closed);
    }
  }

  private void relay(Socket client) {
    try (client;
        Socket server = new Socket(LOOPBACK, targetPort)) {
      Thread.ofPlatform().daemon().start(() -> copy(client, server, _ -> {}));
      copy(server, client, onReceived);
    } catch (IOException refused) {
      LOG.log(System.Logger.Level.INFO, "Cannot relay to port " + targetPort, refused);
    }
  }

  /** Closes both sockets when either ends, so that the client sees what the server did. */
  private static void copy(Socket from, Socket to, IntConsumer onBytes) {
    try (InputStream in = from.getInputStream();
        OutputStream out = to.getOutputStream()) {
      to.setTcpNoDelay(true);
      byte[] buffer = new byte[BUFFER_BYTES];
      for (int count; (count = in.read(buffer)) >= 0; ) {
        onBytes.accept(count);
        out.write(buffer, 0, count);
      }
    } catch (IOException closed) {
      LOG.log(System.Logger.Level.DEBUG, "A relayed connection has ended", closed);
    }
  }
}
