package dev.shoal.node.simulation;

import static dev.shoal.node.simulation.EventQueue.MILLI;
import static dev.shoal.node.simulation.EventQueue.SECOND;

import dev.shoal.cache.v1.GetResult;
import dev.shoal.protocol.routing.LeaseTimes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;

/**
 * Random clients, and the history of what they saw. Keys in the namespace {@code row} cache a
 * database under leases, and are judged against its commits. Keys in {@code note} live in the cache
 * alone, and are judged against the writes to it.
 */
final class SimulatedClients {
  private static final int KEYS = 12;

  /** The operations that were started, and those that hit or succeeded. */
  static final class Tally {
    long reads;
    long hits;
    long writes;
    long written;
    long lateCommits;
    long lateFills;
  }

  final Tally tally = new Tally();

  /** Whether loaded values are stored with no regard to their fill lease, as no client should. */
  boolean ignoreFillLeases;

  /** Whether a value is filled although it is older than its lease vouches for. */
  boolean ignoreUnchangedTime;

  private final SimulatedFleet fleet;
  private final EventQueue timeline;
  private final SplittableRandom random;
  private final long allowedStalenessNanos;
  private final Map<String, KeyHistory> histories = new TreeMap<>();
  private final Map<String, String> database = new HashMap<>();
  private final Set<String> swappedVersions = new HashSet<>();
  private final List<String> violations = new ArrayList<>();
  private int lastValue;

  SimulatedClients(SimulatedFleet fleet, long allowedStalenessNanos) {
    this.fleet = fleet;
    this.allowedStalenessNanos = allowedStalenessNanos;
    timeline = fleet.timeline;
    random = fleet.random.split();
    for (int i = 0; i < KEYS; i++) {
      commit("row:" + i);
    }
  }

  void startOne() {
    List<SimulatedNode> nodes = fleet.nodes().stream().filter(SimulatedNode::isAlive).toList();
    if (nodes.isEmpty()) {
      return;
    }
    SimulatedNode node = nodes.get(random.nextInt(nodes.size()));
    SingleKeyCalls cache = new SingleKeyCalls(node.cache);
    // Keys are chosen with a skew, so that some are contended and others stay untouched during a
    // fault.
    int number = (int) (KEYS * Math.pow(random.nextDouble(), 2));
    int draw = random.nextInt(10_000);
    if (draw < 3900) {
      readRow(cache, "row:" + number);
    } else if (draw < 4650) {
      loadBeforeLeasing(node, "row:" + number);
    } else if (draw < 4700) {
      cache.discard("row:" + number);
    } else if (draw < 5000) {
      writeRow(node, "row:" + number);
    } else if (draw < 9400) {
      read(cache, "note:" + number, false);
    } else if (draw < 9800) {
      String value = newValue();
      write("note:" + number, value, cache.set("note:" + number, value));
    } else if (draw < 9850) {
      write("note:" + number, newValue(), cache.delete("note:" + number));
    } else if (draw < 9998) {
      swap(cache, "note:" + number);
    } else {
      CompletableFuture<?> cleared = cache.invalidate("note");
      for (int i = 0; i < KEYS; i++) {
        write("note:" + i, newValue(), cleared);
      }
    }
  }

  List<String> violations() {
    List<String> all = new ArrayList<>(violations);
    histories.forEach(
        (key, history) -> history.violation().ifPresent(it -> all.add(key + ": " + it)));
    return all;
  }

  private CompletableFuture<GetResult> read(SingleKeyCalls cache, String key, boolean lease) {
    long start = timeline.now();
    tally.reads++;
    return cache
        .get(key, lease)
        .whenComplete((result, failure) -> {
          if (failure != null) {
            violations.add("a read of " + key + " failed: " + failure);
          } else if (result.hasValue()) {
            tally.hits++;
            history(key)
                .read(SingleKeyCalls.text(result), start - allowedStalenessNanos, timeline.now());
          }
        });
  }

  private void write(String key, String value, CompletableFuture<?> call) {
    tally.writes++;
    history(key).writeStarted(value, timeline.now());
    call.thenRun(() -> {
      tally.written++;
      history(key).writeEnded(value, timeline.now());
    });
  }

  private void swap(SingleKeyCalls cache, String key) {
    read(cache, key, false)
        .thenAccept(old -> {
          String value = newValue();
          long start = timeline.now();
          history(key).writeStarted(value, start);
          cache
              .compareAndSet(key, old.getVersion(), value)
              .thenAccept(applied -> swapped(applied, key, old, value, start));
        });
  }

  private void swapped(boolean applied, String key, GetResult old, String value, long start) {
    if (!applied) {
      history(key).writeStarted(value, KeyHistory.UNKNOWN);
      return;
    }
    history(key).writeEnded(value, timeline.now());
    if (old.hasValue()) {
      history(key).read(SingleKeyCalls.text(old), start, timeline.now());
      if (!swappedVersions.add(key + "@" + old.getVersion())) {
        violations.add("two swaps of " + key + " replaced " + SingleKeyCalls.text(old));
      }
    }
  }

  private void readRow(SingleKeyCalls cache, String key) {
    read(cache, key, true)
        .thenAccept(result -> {
          if (result.getLease() != 0) {
            timeline.after(delay(), () -> load(cache, key, result.getLease()));
          }
        });
  }

  /** Loads the row first, and fills it if the lease shows that it is unchanged since. */
  private void loadBeforeLeasing(SimulatedNode node, String key) {
    SingleKeyCalls cache = new SingleKeyCalls(node.cache);
    String value = database.get(key);
    long loadedAt = node.clock.nanos();
    timeline.after(
        delay(),
        () ->
            read(cache, key, true)
                .thenAccept(result -> {
                  if (result.getLease() != 0) {
                    boolean covered = node.clock.nanos() - result.getUnchangedNanos() <= loadedAt;
                    tally.lateFills += covered ? 1 : 0;
                    cache.fill(
                        key, result.getLease(), covered || ignoreUnchangedTime ? value : null);
                  }
                }));
  }

  private void load(SingleKeyCalls cache, String key, long lease) {
    String value = database.get(key);
    timeline.after(
        delay(),
        () -> {
          if (ignoreFillLeases) {
            cache.set(key, value);
          } else {
            cache.fill(key, lease, value);
          }
        });
  }

  private void writeRow(SimulatedNode node, String key) {
    SingleKeyCalls cache = new SingleKeyCalls(node.cache);
    long leaseEnd = node.clock.nanos() + LeaseTimes.atMost(LeaseTimes.WRITE_LEASE_NANOS);
    tally.writes++;
    cache
        .beginWrite(key)
        .thenAccept(lease ->
            timeline.after(
                delay(),
                () -> {
                  if (node.clock.nanos() >= leaseEnd) {
                    tally.lateCommits++;
                    cache.endWrite(key, lease, null);
                  } else {
                    tally.written++;
                    release(cache, key, lease, commit(key));
                  }
                }));
  }

  /** Some writers die before they release, some write around, and some release twice. */
  private void release(SingleKeyCalls cache, String key, long lease, String value) {
    int draw = random.nextInt(200);
    for (int times = draw == 0 ? 0 : draw < 10 ? 2 : 1; times > 0; times--) {
      timeline.after(delay(), () -> cache.endWrite(key, lease, draw % 2 == 0 ? value : null));
    }
  }

  private String commit(String key) {
    String value = newValue();
    database.put(key, value);
    history(key).writeStarted(value, timeline.now());
    history(key).writeEnded(value, timeline.now());
    return value;
  }

  private long delay() {
    int draw = random.nextInt(200);
    return random.nextLong(draw == 0 ? 11 * SECOND : draw < 20 ? 300 * MILLI : 10 * MILLI);
  }

  private String newValue() {
    return "v" + ++lastValue;
  }

  private KeyHistory history(String key) {
    return histories.computeIfAbsent(key, none -> new KeyHistory());
  }
}
