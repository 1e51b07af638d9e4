package dev.shoal.node.simulation;

import dev.shoal.cache.v1.GetResult;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;

/**
 * Random clients that lengthen the expiry of what they read, and sometimes replace it. A read must
 * not show replaced data, nor an expiry that a finished call has already lengthened.
 */
final class SlidingExpiryClients {
  private static final int KEYS = 3;
  private static final int FIRST_EXPIRY = (int) SimulatedNode.EPOCH_SECOND + 10_000;

  private record Extension(int expiresAt, long finishedAt) {}

  private final SimulatedFleet fleet;
  private final SplittableRandom random;
  private final long allowedStalenessNanos;
  private final Map<String, KeyHistory> histories = new TreeMap<>();
  private final Map<String, List<Extension>> extensionsByData = new HashMap<>();
  private final List<String> violations = new ArrayList<>();
  private int lastValue;

  SlidingExpiryClients(SimulatedFleet fleet, long allowedStalenessNanos) {
    this.fleet = fleet;
    this.allowedStalenessNanos = allowedStalenessNanos;
    random = fleet.random.split();
  }

  void startOne() {
    List<SimulatedNode> nodes = fleet.nodes().stream().filter(SimulatedNode::isAlive).toList();
    if (nodes.isEmpty()) {
      return;
    }
    SingleKeyCalls cache = new SingleKeyCalls(nodes.get(random.nextInt(nodes.size())).cache);
    String key = "session:" + random.nextInt(KEYS);
    int draw = random.nextInt(20);
    if (draw == 0) {
      replace(cache, key);
    } else if (draw < 6) {
      read(cache, key).thenAccept(read -> lengthen(cache, key, read));
    } else {
      read(cache, key);
    }
  }

  List<String> violations() {
    List<String> all = new ArrayList<>(violations);
    histories.forEach(
        (key, history) -> history.violation().ifPresent(it -> all.add(key + ": " + it)));
    return all;
  }

  private void replace(SingleKeyCalls cache, String key) {
    String data = "s" + ++lastValue;
    history(key).writeStarted(data, fleet.timeline.now());
    cache
        .set(key, SingleKeyCalls.value(data).toBuilder().setExpiresAt(FIRST_EXPIRY).build())
        .thenRun(() -> history(key).writeEnded(data, fleet.timeline.now()));
  }

  private void lengthen(SingleKeyCalls cache, String key, GetResult read) {
    if (!read.hasValue()) {
      return;
    }
    int later = read.getValue().getExpiresAt() + 1;
    cache
        .compareAndSet(
            key, read.getVersion(), read.getValue().toBuilder().setExpiresAt(later).build())
        .thenAccept(applied -> {
          if (applied) {
            extensionsOf(read).add(new Extension(later, fleet.timeline.now()));
          }
        });
  }

  private CompletableFuture<GetResult> read(SingleKeyCalls cache, String key) {
    long start = fleet.timeline.now() - allowedStalenessNanos;
    return cache
        .get(key, false)
        .whenComplete((read, failure) -> {
          if (failure == null && read.hasValue()) {
            history(key).read(SingleKeyCalls.text(read), start, fleet.timeline.now());
            if (extensionsOf(read).stream()
                .anyMatch(
                    it -> it.finishedAt < start && it.expiresAt > read.getValue().getExpiresAt())) {
              violations.add(key + " was served with an expiry that had been lengthened");
            }
          }
        });
  }

  private List<Extension> extensionsOf(GetResult read) {
    return extensionsByData.computeIfAbsent(SingleKeyCalls.text(read), none -> new ArrayList<>());
  }

  private KeyHistory history(String key) {
    return histories.computeIfAbsent(key, none -> new KeyHistory());
  }
}
