package dev.shoal.bench.upgrade.application;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.shoal.client.Shoal;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.logging.Level;
import java.util.logging.Logger;

/**
 * The application's main class. Its arguments are the file of the {@link SourceOfTruth}, and {@code
 * true} for Snapshot mode. It answers each line of standard input with one line:
 *
 * <ul>
 *   <li>{@code connect PORT} starts traffic to a loopback port, and {@code disconnect PORT} ends it
 *   <li>{@code counts PORT} gives the {@link TrafficCounts} of all connections to that port so far
 *   <li>{@code warnings} gives the number of warnings that the client has logged
 *   <li>{@code bypass-cache} changes every row without telling the cache, to cause stale reads
 * </ul>
 */
public final class CheckedApplication {
  private static final Logger CLIENT_LOG = Logger.getLogger(Shoal.class.getName());

  private final SourceOfTruth truth;
  private final boolean snapshotMode;
  private final Map<Integer, LoadedConnection> connections = new HashMap<>();
  private final Map<Integer, LiveCounters> counters = new HashMap<>();
  private final AtomicLong warnings = new AtomicLong();

  private CheckedApplication(SourceOfTruth truth, boolean snapshotMode) {
    this.truth = truth;
    this.snapshotMode = snapshotMode;
  }

  public static void main(String[] arguments) throws IOException, InterruptedException {
    SourceOfTruth truth = new SourceOfTruth(Path.of(arguments[0]));
    CheckedApplication application =
        new CheckedApplication(truth, Boolean.parseBoolean(arguments[1]));
    application.countWarnings();
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line; (line = input.readLine()) != null; ) {
      System.out.println(application.execute(line.split(" ", -1)));
    }
  }

  /** Some failed calls, such as the end of a write lease, are logged and not thrown. */
  private void countWarnings() {
    CLIENT_LOG.setFilter(entry -> {
      if (entry.getLevel().intValue() >= Level.WARNING.intValue()) {
        warnings.incrementAndGet();
      }
      return true;
    });
  }

  private String execute(String[] words) throws IOException, InterruptedException {
    int port = words.length > 1 ? Integer.parseInt(words[1]) : 0;
    return switch (words[0]) {
      case "connect" -> {
        connections.put(port, new LoadedConnection(port, truth, countersOf(port), snapshotMode));
        yield "ok";
      }
      case "disconnect" -> {
        requireNonNull(connections.remove(port)).stop();
        yield "ok";
      }
      case "counts" -> countersOf(port).snapshot().toLine();
      case "warnings" -> warnings.toString();
      case "bypass-cache" -> {
        bypassCache();
        yield "ok";
      }
      default -> throw new IllegalArgumentException("unknown command " + words[0]);
    };
  }

  private LiveCounters countersOf(int port) {
    return counters.computeIfAbsent(port, _ -> new LiveCounters());
  }

  private void bypassCache() {
    for (long key = 0; key < SourceOfTruth.ROWS; key++) {
      if (truth.tryLock(key)) {
        truth.commit(key);
        truth.unlock(key);
      }
    }
  }
}
