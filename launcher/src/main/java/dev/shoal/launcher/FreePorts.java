package dev.shoal.launcher;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Finds loopback ports for other processes to listen on. The ports lie below the system's ephemeral
 * range, so that no outgoing connection takes one while its program starts or restarts.
 */
public final class FreePorts {
  public static final String HOST = "127.0.0.1";

  /**
   * A loopback address that stands for another pod. A fleet with mutual TLS must be reached here,
   * because connections to {@link #HOST} stay in plain text. Linux has it without any setup.
   */
  public static final String OTHER_POD_HOST = "127.0.0.2";

  private static final int MIN_PORT = 12_000;
  private static final int MAX_PORT_EXCLUSIVE = 30_000;
  private static final int MAX_ATTEMPTS = 1000;
  private static final Set<Integer> TRIED = new HashSet<>();

  private FreePorts() {}

  /** Returns a port that is free now, and that this process has not given out before. */
  public static synchronized int next() {
    for (int i = 0; i < MAX_ATTEMPTS; i++) {
      int port = ThreadLocalRandom.current().nextInt(MIN_PORT, MAX_PORT_EXCLUSIVE);
      if (TRIED.add(port) && isFree(port)) {
        return port;
      }
    }
    throw new LaunchException(
        "found no free port on %s from %d to %d. Check that loopback is up."
            .formatted(HOST, MIN_PORT, MAX_PORT_EXCLUSIVE));
  }

  /** The loopback port as host:port. */
  public static String address(int port) {
    return HOST + ":" + port;
  }

  /** Whether some process accepts connections on the loopback port. */
  public static boolean acceptsConnections(int port) {
    try (var _ = new Socket(InetAddress.ofLiteral(HOST), port)) {
      return true;
    } catch (IOException refused) {
      return false;
    }
  }

  private static boolean isFree(int port) {
    try (var _ = new ServerSocket(port, 1, InetAddress.ofLiteral(HOST))) {
      return true;
    } catch (IOException taken) {
      return false;
    }
  }
}
