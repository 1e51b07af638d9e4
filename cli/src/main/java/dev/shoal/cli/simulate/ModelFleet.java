package dev.shoal.cli.simulate;

import dev.shoal.analyzer.review.HolderProbe;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.cli.trace.Trace;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.Tracking;
import dev.shoal.fleet.v1.Usage;
import dev.shoal.fleet.v1.View;
import dev.shoal.node.eviction.HitDensityPolicy;
import dev.shoal.node.tracking.AccessTracker;
import dev.shoal.node.tracking.CallReadSet;
import dev.shoal.planner.model.FleetCapacity;
import dev.shoal.protocol.routing.GroupTable;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.sidecar.routing.OwnZone;
import dev.shoal.sidecar.routing.RequestRouter;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Cache nodes behind one sidecar, or behind one in each zone if zones are preferred. The router, the eviction policy and the tracker that samples
 * calls are the ones that pods run, and know only what they would know there. The store and the
 * coherence protocol are modelled.
 */
final class ModelFleet implements CachingScheme, HolderProbe {
  /**
   * The memory for the eviction policy's history. It is what a node of 1 GiB has, and is fixed so
   * that every machine gives the same result.
   */
  private static final long HISTORY_BYTES = 15 << 20;

  private static final long[] NO_KEYS = {};

  private record Node(
      String name, HitDensityPolicy policy, ModelStore store, AccessTracker tracker) {}

  private final Trace trace;
  private final long[] hashOfKey;
  private final long[] hashOfType;
  private final SimulatedRouter routerKind;
  private final SimulatedZones zones;
  private final RequestRouter[] routers;
  private final SplittableRandom arrivals = new SplittableRandom(1);
  private final Usage capacity;
  private final List<Node> nodes = new ArrayList<>();
  private final CallReadSet call = new CallReadSet(1);
  private final IntArrayList missed = new IntArrayList();
  private final IntArrayList fetched = new IntArrayList();

  /** The holders of each key, as its home lists them. The first has the primary copy. */
  private final IntArrayList[] holders;

  private PlanTable plan = PlanTable.NONE;

  ModelFleet(Trace trace, TraceHashes hashes, FleetCapacity fleet, SimulatedRouter routerKind) {
    this(trace, hashes, fleet, routerKind, SimulatedZones.ONE);
  }

  ModelFleet(
      Trace trace,
      TraceHashes hashes,
      FleetCapacity fleet,
      SimulatedRouter routerKind,
      SimulatedZones zones) {
    this.zones = zones;
    this.trace = trace;
    this.routerKind = routerKind;
    hashOfKey = hashes.ofKey();
    hashOfType = hashes.ofType();
    capacity = Usage.newBuilder().setCapacityItems(fleet.capacityItems()).build();
    holders = new IntArrayList[hashOfKey.length];
    Arrays.setAll(holders, _ -> new IntArrayList(2));
    routers = new RequestRouter[zones.preferOwn() ? zones.count() : 1];
    Arrays.setAll(
        routers,
        _ ->
            routerKind == SimulatedRouter.HTTP
                ? RequestRouter.ofRequests(List.of(), plan)
                : RequestRouter.ofReads(List.of(), plan));
    IntStream.range(0, fleet.nodes()).forEach(_ -> addNode());
    follow(plan);
  }

  private void addNode() {
    String name = "node-" + nodes.size();
    HitDensityPolicy policy = new HitDensityPolicy(name, HISTORY_BYTES);
    policy.fit(capacity);
    SplittableRandom random = new SplittableRandom(nodes.size());
    nodes.add(
        new Node(name, policy, new ModelStore(policy), new AccessTracker(random::nextDouble)));
  }

  View view() {
    View.Builder view = View.newBuilder();
    String httpAddress = routerKind == SimulatedRouter.HTTP ? "application:80" : "";
    for (int node = 0; node < nodes.size(); node++) {
      view.addMembersBuilder()
          .setName(nodes.get(node).name())
          .setHttpAddress(httpAddress)
          .setZone(SimulatedZones.nameOf(zones.of(node)));
    }
    return view.build();
  }

  void follow(PlanTable next) {
    plan = next;
    nodes.forEach(node -> node.policy().follow(plan));
    List<Member> members = view().getMembersList();
    for (int zone = 0; zone < routers.length; zone++) {
      OwnZone own = OwnZone.of(members, zones.preferOwn() ? SimulatedZones.nameOf(zone) : "");
      routers[zone] = routers[zone].following(names(), plan, own);
    }
  }

  @Override
  public void serve(Trace.Request request, CostCounters counters) {
    long type = hashOfType[request.type()];
    // A load balancer spreads requests evenly over the pods, whatever their zones.
    int zone = zones.of(arrivals.nextInt(nodes.size()));
    RequestRouter router = routers[zones.preferOwn() ? zone : 0];
    boolean crossed = false;
    // The application in the pod that gets an HTTP request makes all of that request's calls.
    int pod =
        routerKind == SimulatedRouter.HTTP ? router.route(type, _ -> true) : RequestRouter.NOBODY;
    if (!request.reads().isEmpty()) {
      int reader =
          pod != RequestRouter.NOBODY ? pod : route(router, type, request.reads(), request.reads().size());
      read(reader, request, counters);
      crossed = zones.of(reader) != zone;
    }
    if (!request.writes().isEmpty()) {
      int writer = pod != RequestRouter.NOBODY ? pod : route(router, type, request.writes(), 0);
      request.writes().forEach(key -> write(writer, key, counters));
      crossed |= zones.of(writer) != zone;
    }
    counters.request(crossed);
  }

  /** Has each node send its report, and follow the analyzer's answer. */
  void reportTo(Function<NodeReport, Tracking> analyzer) {
    for (Node node : nodes) {
      // A trace has no sizes, so each copy counts as one byte.
      Usage.Builder usage =
          capacity.toBuilder().setItems(node.store().size()).setBytes(node.store().size());
      NodeReport.Builder report = node.tracker().report().setName(node.name()).setUsage(usage);
      report.setActivePlan(plan.number()).setMaxGroupEntries(GroupTable.MAX_ENTRIES);
      node.tracker().follow(analyzer.apply(report.build()));
    }
  }

  @Override
  public Optional<BitSet> heldBy(String member, long[] keyHashes) {
    return Optional.of(nodes.get(names().indexOf(member)).store().probe(keyHashes));
  }

  private List<String> names() {
    return nodes.stream().map(Node::name).toList();
  }

  private int route(RequestRouter router, long type, IntList keys, int reads) {
    long[] hashes =
        router.needsKeys(type)
            ? keys.intStream().mapToLong(key -> hashOfKey[key]).toArray()
            : NO_KEYS;
    return router.route(type, hashes, reads, _ -> true);
  }

  /**
   * Serves a batch of reads. As on a real node, every key is looked up before any missing one is
   * installed.
   */
  private void read(int reader, Trace.Request request, CostCounters counters) {
    Node node = nodes.get(reader);
    call.begin(trace.requestTypes().name(request.type()));
    missed.clear();
    fetched.clear();
    for (int i = 0; i < request.reads().size(); i++) {
      int key = request.reads().getInt(i);
      Outcome outcome = Outcome.OUTCOME_LOCAL;
      if (!node.store().read(key)) {
        outcome = holders[key].isEmpty() ? Outcome.OUTCOME_MISS : Outcome.OUTCOME_REMOTE;
        (holders[key].isEmpty() ? missed : fetched).add(key);
      }
      if (outcome == Outcome.OUTCOME_REMOTE) {
        int holder = holderFor(reader, key);
        nodes.get(holder).store().read(key);
        if (zones.of(holder) != zones.of(reader)) {
          counters.readAcrossZones();
        }
      }
      counters.read(reader, outcome == Outcome.OUTCOME_LOCAL, outcome != Outcome.OUTCOME_MISS);
      call.add(hashOfKey[key], 0, outcome);
    }
    node.tracker().read(call);
    fetched.forEach(key -> adopt(reader, key, hashOfType[request.type()]));
    missed.forEach(key -> writeThrough(reader, key, IntList.of()));
  }

  /** The holder to which the key's home forwards a read. */
  private int holderFor(int reader, int key) {
    for (int i = 0; zones.preferOwn() && i < holders[key].size(); i++) {
      if (zones.of(holders[key].getInt(i)) == zones.of(reader)) {
        return holders[key].getInt(i);
      }
    }
    return holders[key].getInt(0);
  }

  /** Keeps a copy of what was read from another node, in the role that the plan gives it. */
  private void adopt(int reader, int key, long requestType) {
    Node node = nodes.get(reader);
    if (!node.policy().admitsSpare(hashOfKey[key])) {
      return;
    }
    install(reader, key);
    switch (node.policy().roleOfFetched(requestType, hashOfKey[key])) {
      case RESIDENT -> {
        IntArrayList list = holders[key];
        nodes.get(list.getInt(0)).store().setPrimary(key, false);
        list.set(list.indexOf(reader), list.getInt(0));
        list.set(0, reader);
        node.store().setPrimary(key, true);
      }
      case TRANSIENT -> node.store().markTransient(key);
      case SPARE -> {}
    }
  }

  private void write(int writer, int key, CostCounters counters) {
    IntList former = holders[key].clone();
    counters.write(former.size());
    nodes.get(writer).tracker().wrote(hashOfKey[key], former.size());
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
      primary = names().indexOf(policy.plannedHolders(hashOfKey[key]).getFirst());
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
    if (store.size() >= capacity.getCapacityItems()) {
      drop(holder, store.cheapest(), true);
    }
    store.add(key, hashOfKey[key]);
    holders[key].add(holder);
    store.setPrimary(key, holders[key].size() == 1);
  }

  private void drop(int holder, int key, boolean evicted) {
    nodes.get(holder).store().remove(key, evicted);
    boolean wasPrimary = holders[key].getInt(0) == holder;
    holders[key].rem(holder);
    if (wasPrimary && !holders[key].isEmpty()) {
      nodes.get(holders[key].getInt(0)).store().setPrimary(key, true);
    }
  }
}
