package dev.shoal.cli.replay;

import com.google.protobuf.ByteString;
import dev.shoal.cli.console.CommandFailure;
import dev.shoal.cli.console.ProgressBar;
import dev.shoal.cli.trace.Trace;
import io.grpc.Status;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/** Sends a trace's requests in order, a few at a time. */
final class TracePlayer {
  /**
   * The requests in flight at once: enough to keep a small machine busy, but few enough to roughly
   * keep the trace's order.
   */
  private static final int MAX_IN_FLIGHT = 8;

  private final Trace trace;
  private final List<ByteString> keys;
  private final ReplayClient client;
  private final double nanosPerRequest;
  private final ProgressBar progress;

  /**
   * @param rate the most requests a second, which may be infinite
   */
  TracePlayer(Trace trace, ReplayClient client, double rate, ProgressBar progress) {
    this.trace = trace;
    this.client = client;
    this.progress = progress;
    nanosPerRequest = 1e9 / rate;
    keys =
        IntStream.range(0, trace.keys().size())
            .mapToObj(key -> ByteString.copyFromUtf8(trace.keys().name(key)))
            .toList();
  }

  /** Plays the requests from {@code from} up to {@code to}, and returns once all are answered. */
  ReplayCounters play(int from, int to) throws InterruptedException {
    ReplayCounters counts = new ReplayCounters();
    AtomicInteger next = new AtomicInteger(from);
    long startNanos = System.nanoTime();
    Callable<Void> sender =
        () -> {
          try {
            for (int i = next.getAndIncrement(); i < to; i = next.getAndIncrement()) {
              long due = startNanos + (long) ((i - from) * nanosPerRequest);
              TimeUnit.NANOSECONDS.sleep(due - System.nanoTime());
              send(trace.requests().get(i), counts);
              progress.update(i + 1L);
            }
            return null;
          } finally {
            // If this sender failed, the others stop too.
            next.set(to);
          }
        };
    try (ExecutorService threads = Executors.newFixedThreadPool(MAX_IN_FLIGHT)) {
      for (Future<Void> done : threads.invokeAll(Collections.nCopies(MAX_IN_FLIGHT, sender))) {
        done.get();
      }
    } catch (ExecutionException e) {
      Status status = Status.fromThrowable(e);
      throw CommandFailure.failed(
          "the fleet stopped answering (%s: %s). Check that 'shoal up' still runs, and see its logs."
              .formatted(status.getCode(), status.getDescription()));
    }
    return counts;
  }

  private void send(Trace.Request request, ReplayCounters counts) throws InterruptedException {
    String type = trace.requestTypes().name(request.type());
    client.read(type, named(request.reads()), counts);
    client.write(type, named(request.writes()));
  }

  private List<ByteString> named(IntList numbers) {
    return numbers.intStream().mapToObj(keys::get).toList();
  }
}
