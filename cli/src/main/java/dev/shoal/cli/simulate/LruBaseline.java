package dev.shoal.cli.simulate;

import dev.shoal.cli.trace.Trace;
import dev.shoal.planner.model.FleetCapacity;
import dev.shoal.planner.model.Placement;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ToIntFunction;
import java.util.zip.CRC32;

/** What users get without Shoal: least-recently-used caches that can read from each other. */
final class LruBaseline implements CachingScheme {
  private final ToIntFunction<Trace.Request> router;
  private final boolean keepsRemoteReads;
  private final long capacity;
  private final IntLinkedOpenHashSet[] caches;
  private final Placement held;

  private LruBaseline(
      Trace trace,
      FleetCapacity fleet,
      ToIntFunction<Trace.Request> router,
      boolean keepsRemoteReads) {
    this.router = router;
    this.keepsRemoteReads = keepsRemoteReads;
    capacity = fleet.capacityItems();
    caches = new IntLinkedOpenHashSet[fleet.nodes()];
    Arrays.setAll(caches, _ -> new IntLinkedOpenHashSet());
    held = new Placement(trace.keys().size(), fleet.nodes());
  }

  /** Requests go to the nodes in rotation, and each object has one copy. */
  static LruBaseline roundRobin(Trace trace, FleetCapacity fleet) {
    AtomicInteger served = new AtomicInteger();
    return new LruBaseline(trace, fleet, _ -> served.getAndIncrement() % fleet.nodes(), false);
  }

  /** Requests are hashed by name, and every node keeps a copy of what it reads. */
  static LruBaseline hashWithNearCache(Trace trace, FleetCapacity fleet) {
    int[] nodeOf = new int[trace.requestTypes().size()];
    for (int type = 0; type < nodeOf.length; type++) {
      CRC32 hash = new CRC32();
      hash.update(trace.requestTypes().name(type).getBytes(StandardCharsets.UTF_8));
      nodeOf[type] = (int) (hash.getValue() % fleet.nodes());
    }
    return new LruBaseline(trace, fleet, request -> nodeOf[request.type()], true);
  }

  @Override
  public void serve(Trace.Request request, CostCounters counters) {
    int node = router.applyAsInt(request);
    request.reads().forEach(key -> read(node, key, counters));
    request.writes().forEach(key -> counters.write(held.copies(key)));
  }

  private void read(int node, int key, CostCounters counters) {
    counters.read(node, held.holds(node, key), held.copies(key) > 0);
    int keeper = keepsRemoteReads || held.copies(key) == 0 ? node : held.holders(key)[0];
    caches[keeper].addAndMoveToLast(key);
    held.add(keeper, key);
    if (caches[keeper].size() > capacity) {
      held.remove(keeper, caches[keeper].removeFirstInt());
    }
  }
}
