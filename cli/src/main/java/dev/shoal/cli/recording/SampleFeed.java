package dev.shoal.cli.recording;

import dev.shoal.cli.console.CommandFailure;
import dev.shoal.fleet.v1.Samples;
import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.net.URLConnection;
import java.time.Duration;

/** Takes each of an analyzer's samples once, and waits while another replica takes the lead. */
final class SampleFeed {
  private static final Duration PAUSE = Duration.ofMillis(500);
  private static final int DEADLINE_MILLIS = 15_000;

  private final String address;
  private final Duration patience;
  private long cursor;

  SampleFeed(String address, Duration patience) {
    this.address = address;
    this.patience = patience;
  }

  /** What has come since the last call. */
  Samples next() throws InterruptedException {
    long start = System.nanoTime();
    while (true) {
      try {
        Samples samples = ask();
        cursor = samples.getCursor();
        return samples;
      } catch (IOException e) {
        if (System.nanoTime() - start >= patience.toNanos()) {
          throw CommandFailure.failed(
              "the analyzer does not answer (%s). 'shoal status' says how the fleet is doing."
                  .formatted(e.getMessage()));
        }
        Thread.sleep(PAUSE);
      }
    }
  }

  private Samples ask() throws IOException {
    URLConnection connection =
        URI.create("http://" + address + "/dashboard/samples?cursor=" + cursor)
            .toURL()
            .openConnection(Proxy.NO_PROXY);
    connection.setConnectTimeout(DEADLINE_MILLIS);
    connection.setReadTimeout(DEADLINE_MILLIS);
    try (InputStream body = connection.getInputStream()) {
      return Samples.parseFrom(body);
    }
  }
}
