package dev.shoal.cli.process;

import dev.shoal.cli.console.CommandFailure;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Finds loopback ports for other processes to listen on. They lie below the range that the system
 * gives to outgoing connections, so that none is taken while its program starts or restarts.
 */
public final class FreePorts {
  public static final String HOST = "127.0.0.1";

  private static final int FIRST = 12_000;
  private static final int END = 30_000;
  private static final int TRIES = 1000;
  private static final Set<Integer> GIVEN = new HashSet<>();

  private FreePorts() {}

  /** A port that is free now, and that this process has not given out before. */
  public static synchronized int next() {
    for (int i = 0; i < TRIES; i++) {
      int port = ThreadLocalRandom.current().nextInt(FIRST, END);
      if (GIVEN.add(port) && isFree(port)) {
        return port;
      }
    }
    throw CommandFailure.failed(
        "found no free port on %s from %d to %d. Check that loopback is up."
            .formatted(HOST, FIRST, END));
  }

  /** The port as host:port. */
  public static String address(int port) {
    return HOST + ":" + port;
  }

  private static boolean isFree(int port) {
    try (var _ = new ServerSocket(port, 1, InetAddress.ofLiteral(HOST))) {
      return true;
    } catch (IOException taken) {
      return false;
    }
  }
}
