package dev.shoal.bench.site;

import dev.shoal.launcher.FreePorts;
import java.io.IOException;
import java.net.Socket;
import java.util.Collections;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Sends a site's traffic to the sidecar as fast as it is answered.
 *
 * @param visitors how many requests are in flight at a time, each on a connection of its own
 */
record SiteVisitors(SiteTraffic traffic, int sidecarPort, int visitors) {
  static final int MAX_VISITORS = 1024;

  /** Makes the next requests, and returns once all are answered. It stops at any that fails. */
  void send(long requests) throws IOException, InterruptedException {
    AtomicLong left = new AtomicLong(requests);
    Callable<Boolean> visitor =
        () -> {
          try {
            visit(left);
            return true;
          } finally {
            left.set(0);
          }
        };
    try (ExecutorService threads = Executors.newFixedThreadPool(visitors)) {
      for (Future<Boolean> outcome : threads.invokeAll(Collections.nCopies(visitors, visitor))) {
        outcome.get();
      }
    } catch (ExecutionException e) {
      throw new IOException("a request failed: " + e.getCause(), e);
    }
  }

  private void visit(AtomicLong left) throws IOException {
    try (Socket socket = new Socket(FreePorts.HOST, sidecarPort)) {
      BodilessHttpConnection sidecar = new BodilessHttpConnection(socket);
      while (left.getAndDecrement() > 0) {
        SiteTraffic.Visit visit = traffic.next();
        sidecar.writeHead(
            (visit.edits() ? "POST " : "GET ")
                + visit.path()
                + " HTTP/1.1\r\nhost: site"
                + (visit.drifted() ? "\r\n" + ProfileServer.DRIFTED_HEADER + ": true" : ""));
        String answer = sidecar.readHead();
        if (!answer.startsWith("HTTP/1.1 204")) {
          throw new IOException(
              visit.path() + " got " + answer.lines().findFirst().orElse("no answer"));
        }
      }
    }
  }
}
