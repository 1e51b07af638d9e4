package dev.shoal.sidecar.proxy;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.shoal.sidecar.routing.RequestClassifier;
import dev.shoal.sidecar.upstream.Upstream;
import java.io.PrintStream;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * Writes a line of JSON for each request, on a thread of its own. If the output is slow, lines are
 * dropped so that no request waits. The values of secret query parameters are hashed.
 */
final class AccessLog implements AutoCloseable {
  private static final int MAX_QUEUED_LINES = 4096;

  /** One request in the log. The status is 0 if the client left before an answer. */
  record Entry(String client, String method, String url, int status, long bytes) {}

  private final PrintStream out;
  private final RequestClassifier classifier;
  private final ThreadPoolExecutor writer =
      new ThreadPoolExecutor(
          1,
          1,
          0,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(MAX_QUEUED_LINES),
          Thread.ofPlatform().name("access-log").daemon().factory(),
          new ThreadPoolExecutor.DiscardPolicy());

  AccessLog(PrintStream out, RequestClassifier classifier) {
    this.classifier = classifier;
    this.out = out;
  }

  void add(Entry request, List<Upstream> tried, long nanos) {
    String line =
        String.format(
            Locale.ROOT,
            "{\"time\":\"%s\",\"client\":\"%s\",\"method\":\"%s\",\"url\":\"%s\",\"status\":%d,"
                + "\"bytes\":%d,\"millis\":%.1f,\"member\":\"%s\",\"attempts\":%d}",
            Instant.now(),
            request.client(),
            escaped(request.method()),
            escaped(classifier.loggable(request.url())),
            request.status(),
            request.bytes(),
            nanos / 1e6,
            tried.isEmpty() ? "" : escaped(tried.getLast().name()),
            tried.size());
    writer.execute(() -> out.println(line));
  }

  @Override
  public void close() {
    writer.shutdown();
    try {
      writer.awaitTermination(1, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static String escaped(String text) {
    return new String(JsonStringEncoder.getInstance().quoteAsString(text));
  }
}
