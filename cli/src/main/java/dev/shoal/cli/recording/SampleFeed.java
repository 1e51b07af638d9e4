package dev.shoal.cli.recording;

import dev.shoal.cli.console.CommandFailure;
import dev.shoal.fleet.v1.Samples;
import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.net.URLConnection;
import java.time.Duration;

/**
 * Fetches an analyzer's samples, each once. It retries failed requests for a time, since another
 * replica may be becoming the leader.
 */
final class SampleFeed {
  private static final Duration RETRY_DELAY = Duration.ofMillis(500);
  private static final int REQUEST_TIMEOUT_MILLIS = 15_000;

  private final String address;
  private final Duration retryTimeout;
  private long cursor;

  SampleFeed(String address, Duration retryTimeout) {
    this.address = address;
    this.retryTimeout = retryTimeout;
  }

  /** Returns the samples that have arrived since the last call. */
  Samples next() throws InterruptedException {
    long startNanos = System.nanoTime();
    while (true) {
      try {
        Samples samples = fetch();
        cursor = samples.getCursor();
        return samples;
      } catch (IOException e) {
        if (System.nanoTime() - startNanos >= retryTimeout.toNanos()) {
          throw CommandFailure.failed(
              "the analyzer does not answer (%s). 'shoal status' says how the fleet is doing."
                  .formatted(e.getMessage()));
        }
        Thread.sleep(RETRY_DELAY);
      }
    }
  }

  private Samples fetch() throws IOException {
    URLConnection connection =
        URI.create("http://" + address + "/dashboard/samples?cursor=" + cursor)
            .toURL()
            .openConnection(Proxy.NO_PROXY);
    connection.setConnectTimeout(REQUEST_TIMEOUT_MILLIS);
    connection.setReadTimeout(REQUEST_TIMEOUT_MILLIS);
    try (InputStream body = connection.getInputStream()) {
      return Samples.parseFrom(body);
    }
  }
}
