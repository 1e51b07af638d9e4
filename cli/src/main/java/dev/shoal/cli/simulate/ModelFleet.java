package dev.shoal.cli.simulate;

import dev.shoal.analyzer.loop.AnalyzerLoop;
import dev.shoal.analyzer.sampling.InMemoryIntervalSamples;
import dev.shoal.cli.trace.Trace;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.Tracking;
import dev.shoal.fleet.v1.Usage;
import dev.shoal.node.eviction.HitDensityPolicy;
import dev.shoal.planner.model.FleetCapacity;
import dev.shoal.protocol.hashing.KeyBloomFilter;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.sidecar.routing.RequestRouter;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Cache nodes behind one sidecar. The router and the eviction policy are the ones that pods run,
 * and know only what they would know there. The store and the coherence protocol are modelled.
 */
final class ModelFleet {
  /**
   * The memory for the eviction policy's history. It is what a node of 1 GiB has, and is fixed so
   * that every machine gives the same result.
   */
  private static final long HISTORY_BYTES = 15 << 20;

  private record Node(HitDensityPolicy policy, ModelStore store, ModelTracker tracker) {}

  private final List<String> names;
  private final Usage capacity;
  private final long[] hashOfKey;
  private final long[] hashOfType;
  private final List<Node> nodes;

  /** The holders of each key, as its home lists them. The first has the primary copy. */
  private final IntArrayList[] holders;

  private final BitSet owingDigest = new BitSet();
  private RequestRouter router;

  ModelFleet(Trace trace, FleetCapacity fleet) {
    names = IntStream.range(0, fleet.nodes()).mapToObj(node -> "node-" + node).toList();
    capacity = Usage.newBuilder().setCapacityItems(fleet.capacityItems()).build();
    hashOfKey = new long[trace.keys().size()];
    Arrays.setAll(
        hashOfKey,
        key -> WireHashes.ofKey(trace.keys().name(key).getBytes(StandardCharsets.UTF_8)));
    hashOfType = new long[trace.requestTypes().size()];
    Arrays.setAll(hashOfType, type -> WireHashes.ofRequestType(trace.requestTypes().name(type)));
    holders = new IntArrayList[hashOfKey.length];
    Arrays.setAll(holders, _ -> new IntArrayList(2));
    nodes = names.stream().map(this::nodeNamed).toList();
    router = RequestRouter.ofReads(names, PlanTable.NONE);
  }

  List<String> names() {
    return names;
  }

  void follow(PlanTable plan) {
    nodes.forEach(node -> node.policy().follow(plan));
    router = router.following(names, plan);
  }

  void serve(Trace.Request request, CostCounters counters) {
    long type = hashOfType[request.type()];
    if (!request.reads().isEmpty()) {
      read(route(type, request.reads(), request.reads().size()), type, request.reads(), counters);
    }
    if (!request.writes().isEmpty()) {
      int writer = route(type, request.writes(), 0);
      request.writes().forEach(key -> write(writer, key, counters));
    }
  }

  void reportTo(AnalyzerLoop loop, InMemoryIntervalSamples window, long now) {
    for (int number = 0; number < nodes.size(); number++) {
      Node node = nodes.get(number);

      NodeReport.Builder report = node.tracker().report().setName(names.get(number));
      report.setUsage(capacity);
      if (owingDigest.get(number)) {
        KeyBloomFilter digest = KeyBloomFilter.sizedFor(node.store().keys().size());
        node.store().keys().forEach(key -> digest.add(hashOfKey[key]));
        report.setDigest(digest.toBytes());
      }
      NodeReport sent = report.build();
      Tracking tracking = loop.report(sent, now);
      window.add(tracking.getStretch(), sent);
      node.tracker().setSampling(tracking.getFine());
      owingDigest.set(number, tracking.getSendDigest());
    }
  }

  private int route(long type, IntList keys, int reads) {
    long[] hashes =
        router.needsKeys(type)
            ? keys.intStream().mapToLong(key -> hashOfKey[key]).toArray()
            : new long[0];
    return router.route(type, hashes, reads, _ -> true);
  }

  /**
   * Serves a batch of reads. As on a real node, every key is looked up before any missing one is
   * installed.
   */
  private void read(int reader, long type, IntList keys, CostCounters counters) {
    Node node = nodes.get(reader);

    node.tracker().called(type, keys);
    IntArrayList missed = new IntArrayList();
    IntArrayList fetched = new IntArrayList();
    for (int i = 0; i < keys.size(); i++) {
      int key = keys.getInt(i);
      boolean heldHere = node.store().holds(key);
      counters.read(reader, heldHere, holders[key].size());
      node.tracker().read(heldHere, holders[key].size());
      if (!holders[key].isEmpty()) {
        nodes.get(heldHere ? reader : holders[key].getInt(0)).store().read(key);
      }
      if (!heldHere) {
        (holders[key].isEmpty() ? missed : fetched).add(key);
      }
    }
    fetched.forEach(key -> {
      if (node.policy().admitsSpare(hashOfKey[key])) {
        install(reader, key);
      }
    });
    missed.forEach(key -> writeThrough(reader, key, IntList.of()));
  }

  private void write(int writer, int key, CostCounters counters) {
    IntList former = holders[key].clone();
    counters.write(former.size());
    nodes.get(writer).tracker().wrote(key, former.size());
    former.forEach(holder -> drop(holder, key, false));
    writeThrough(writer, key, former);
  }

  /**
   * Installs a value at the writer, and offers it to the former holders. If the plan or an earlier
   * copy says that it belongs on another node, the writer hands it over and keeps no copy.
   */
  private void writeThrough(int writer, int key, IntList former) {
    HitDensityPolicy policy = nodes.get(writer).policy();
    int primary = former.isEmpty() || former.contains(writer) ? writer : former.getInt(0);
    if (policy.belongsElsewhere(hashOfKey[key])) {
      primary = names.indexOf(policy.plannedHolders(hashOfKey[key]).getFirst());
    }
    install(writer, key);
    install(primary, key);
    former.forEach(holder -> {
      if (nodes.get(holder).policy().admitsUpdate(hashOfKey[key])) {
        install(holder, key);
      }
    });
    if (primary != writer) {
      drop(writer, key, false);
    }
  }

  private void install(int holder, int key) {
    ModelStore store = nodes.get(holder).store();
    if (store.holds(key)) {
      return;
    }
    if (store.keys().size() >= capacity.getCapacityItems()) {
      drop(holder, store.cheapest(held -> holders[held].getInt(0) == holder), true);
    }
    store.add(key);
    holders[key].add(holder);
  }

  private void drop(int holder, int key, boolean evicted) {
    nodes.get(holder).store().remove(key, evicted);
    holders[key].rem(holder);
  }

  private Node nodeNamed(String name) {
    HitDensityPolicy policy = new HitDensityPolicy(name, HISTORY_BYTES);
    policy.fit(capacity);
    return new Node(policy, new ModelStore(policy, hashOfKey), new ModelTracker(hashOfKey));
  }
}
