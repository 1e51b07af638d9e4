package dev.shoal.cli.simulate;

import dev.shoal.analyzer.loop.Loop;
import dev.shoal.cli.trace.Trace;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.Tracking;
import dev.shoal.fleet.v1.Usage;
import dev.shoal.node.placement.Placement;
import dev.shoal.planner.model.Fleet;
import dev.shoal.protocol.hashing.Digest;
import dev.shoal.protocol.hashing.Hashes;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.sidecar.routing.Router;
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
  private record Node(Placement policy, ModelStore store, ModelTracker tracker) {}

  private final List<String> names;
  private final long capacity;
  private final long[] hashOfKey;
  private final long[] hashOfType;
  private final List<Node> nodes;

  /** By key, as its home lists them: the first has the primary copy. */
  private final IntArrayList[] holders;

  private final BitSet owingDigest = new BitSet();
  private Router router;

  ModelFleet(Trace trace, Fleet fleet) {
    names = IntStream.range(0, fleet.nodes()).mapToObj(node -> "node-" + node).toList();
    capacity = fleet.capacityItems();
    hashOfKey = new long[trace.keys().size()];
    Arrays.setAll(
        hashOfKey, key -> Hashes.ofKey(trace.keys().name(key).getBytes(StandardCharsets.UTF_8)));
    hashOfType = new long[trace.requestTypes().size()];
    Arrays.setAll(hashOfType, type -> Hashes.ofRequestType(trace.requestTypes().name(type)));
    holders = new IntArrayList[hashOfKey.length];
    Arrays.setAll(holders, _ -> new IntArrayList(2));
    nodes = names.stream().map(Placement::new).map(this::nodeWith).toList();
    router = Router.ofReads(names, PlanTable.NONE);
  }

  List<String> names() {
    return names;
  }

  void follow(PlanTable plan) {
    nodes.forEach(node -> node.policy().follow(plan));
    router = Router.ofReads(names, plan);
  }

  void serve(Trace.Request request, Ledger ledger) {
    long type = hashOfType[request.type()];
    if (!request.reads().isEmpty()) {
      read(route(type, request.reads(), request.reads().size()), type, request.reads(), ledger);
    }
    if (!request.writes().isEmpty()) {
      int writer = route(type, request.writes(), 0);
      request.writes().forEach(key -> write(writer, key, ledger));
    }
  }

  void reportTo(Loop loop, long now) {
    for (int number = 0; number < nodes.size(); number++) {
      Node node = nodes.get(number);
      node.policy().resize(node.store().keys().size());
      NodeReport.Builder report = node.tracker().report().setName(names.get(number));
      report.setUsage(Usage.newBuilder().setCapacityItems(capacity));
      if (owingDigest.get(number)) {
        Digest digest = Digest.sizedFor(node.store().keys().size());
        node.store().keys().forEach(key -> digest.add(hashOfKey[key]));
        report.setDigest(digest.toBytes());
      }
      Tracking tracking = loop.report(report.build(), now);
      node.tracker().setFine(tracking.getFine());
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

  /** A batch is looked up whole before anything that it lacks arrives. */
  private void read(int reader, long type, IntList keys, Ledger ledger) {
    Node node = nodes.get(reader);
    node.policy().countReads(keys.size());
    node.tracker().called(type, keys);
    IntArrayList lacking = new IntArrayList();
    for (int i = 0; i < keys.size(); i++) {
      int key = keys.getInt(i);
      boolean heldHere = node.store().holds(key);
      ledger.read(reader, heldHere, holders[key].size());
      node.tracker().read(heldHere, holders[key].size());
      if (!holders[key].isEmpty()) {
        nodes.get(heldHere ? reader : holders[key].getInt(0)).store().read(key);
      }
      if (!heldHere) {
        lacking.add(key);
      }
    }
    lacking.forEach(key -> install(reader, key));
  }

  /** The old copies go, and the new value comes to the writer and then to those that had one. */
  private void write(int writer, int key, Ledger ledger) {
    IntList former = holders[key].clone();
    ledger.write(former.size());
    nodes.get(writer).tracker().wrote(key, former.size());
    former.forEach(holder -> drop(holder, key));
    install(writer, key);
    former.forEach(holder -> install(holder, key));
  }

  private void install(int holder, int key) {
    ModelStore store = nodes.get(holder).store();
    if (store.holds(key)) {
      return;
    }
    if (store.keys().size() >= capacity) {
      drop(holder, store.cheapest(held -> holders[held].getInt(0) == holder));
    }
    store.add(key);
    holders[key].add(holder);
  }

  private void drop(int holder, int key) {
    nodes.get(holder).store().remove(key);
    holders[key].rem(holder);
  }

  private Node nodeWith(Placement policy) {
    return new Node(policy, new ModelStore(policy, hashOfKey), new ModelTracker(hashOfKey));
  }
}
