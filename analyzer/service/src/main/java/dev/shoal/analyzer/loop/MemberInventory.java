package dev.shoal.analyzer.loop;

import dev.shoal.analyzer.counters.NodeGroup;
import dev.shoal.analyzer.pools.ActivePool;
import dev.shoal.analyzer.pools.PoolChanges;
import dev.shoal.analyzer.pools.SeatCount;
import dev.shoal.fleet.v1.Drift;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.Usage;
import dev.shoal.fleet.v1.View;
import dev.shoal.planner.model.FleetCapacity;
import dev.shoal.protocol.routing.AttachedNodes;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.protocol.routing.ViewQueries;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;

/**
 * What plans are made for, with how much each holds and has room for. That is the seats of a pool
 * while HTTP is routed among attached pods, and otherwise the active members.
 */
final class MemberInventory {
  /** A pool with less than this share of the seats, such as a canary's, cannot follow the plan. */
  private static final double MIN_SHARE_OF_SEATS = 0.75;

  private final SeatCount seatCount = new SeatCount();
  private final PoolChanges poolChanges = new PoolChanges();
  private final Map<String, Usage> usage = new HashMap<>();
  private final Map<String, Integer> maxGroupEntries = new HashMap<>();
  private final Set<String> reporting = new HashSet<>();

  /** The nodes whose samples plans are made from, each with its name in plans. */
  private final Map<String, String> sampling = new HashMap<>();

  private List<NodeGroup> groups = List.of();
  private List<String> names = List.of();
  private List<String> representatives = List.of();
  private List<String> namesInLastPlan = List.of();
  private int smallestGroupTable = Integer.MAX_VALUE;
  private int watchable;
  private boolean servesHttp;

  /** Returns whether the names changed. */
  boolean update(View view, long nowMillis) {
    List<Member> members = ViewQueries.active(view);
    List<ActivePool> pools = ActivePool.allOf(view);
    List<Member> samplingPods = ActivePool.samplingNodes(pools);
    seatCount.observe(pools, nowMillis);
    poolChanges.observe(pools, nowMillis);

    List<String> before = names;
    names = isOverSeats() ? seatNames(seatCount.seats()) : namesOf(members);
    representatives =
        isOverSeats()
            ? namesOf(ActivePool.representative(pools).map(ActivePool::nodes).orElse(List.of()))
            : names;
    servesHttp = isOverSeats() || members.stream().anyMatch(it -> !it.getHttpAddress().isEmpty());
    watchable = members.size() + samplingPods.size();
    sampling.clear();
    (isOverSeats() ? samplingPods : members)
        .forEach(node -> sampling.put(node.getName(), AttachedNodes.nameInPlans(node)));
    if (!names.equals(namesInLastPlan)) {
      // There is no plan for these seats that would be worth keeping until the pools are steady.
      poolChanges.forget();
    }
    groups = groupsOf(members, pools, nowMillis);

    reporting.clear();
    groups.forEach(group -> reporting.addAll(group.names()));
    usage.keySet().retainAll(sampling.keySet());
    maxGroupEntries.keySet().retainAll(sampling.keySet());
    findSmallestGroupTable();
    return !names.equals(before);
  }

  /**
   * Takes the plan to beat.
   *
   * @param inherited whether an earlier analyzer made it
   */
  void observe(PlanTable baseline, boolean inherited, long nowMillis) {
    namesInLastPlan = baseline.members();
    int size = namesInLastPlan.size();
    if (inherited && size > 0 && namesInLastPlan.equals(seatNames(size))) {
      seatCount.resume(size, nowMillis);
    }
  }

  /** Takes the report of a node that has a {@link #nameInPlans}. */
  void record(NodeReport report) {
    usage.put(report.getName(), report.getUsage());
    Integer before = maxGroupEntries.put(report.getName(), report.getMaxGroupEntries());
    if (before == null || before != report.getMaxGroupEntries()) {
      findSmallestGroupTable();
    }
  }

  /** The names that plans use: those of the seats, or of the members. */
  List<String> names() {
    return names;
  }

  /** Whether this is the name of an active member or an active attached node. */
  boolean isActive(String node) {
    return reporting.contains(node);
  }

  /** Empty unless plans are made from the samples of this node. */
  Optional<String> nameInPlans(String node) {
    return Optional.ofNullable(sampling.get(node));
  }

  /** How many nodes sample their traffic for plans. */
  int samplingNodes() {
    return sampling.size();
  }

  /** How many nodes sample their traffic while someone watches or records. */
  int watchableNodes() {
    return watchable;
  }

  /** How many pools' worth of nodes the samples come from. It is 1 for a plan over members. */
  double sampledPools() {
    return Math.max(1, (double) sampling.size() / names.size());
  }

  /** Every active node, each in one group. */
  List<NodeGroup> groups() {
    return groups;
  }

  /** How many nodes' counters the plan is judged by. It is 0 while every pool is changing. */
  int judgingNodes() {
    return groups.stream().filter(NodeGroup::judgesPlan).mapToInt(it -> it.names().size()).sum();
  }

  boolean servesHttp() {
    return servesHttp;
  }

  /** The largest group table that every sampling node which has reported can hold. */
  int maxGroupEntries() {
    return smallestGroupTable;
  }

  /** Sums a figure over the members, or over one pool as if it had a pod in each seat. */
  long total(ToLongFunction<Usage> figure) {
    List<Usage> reported = representativeUsage();
    long sum = reported.stream().mapToLong(figure).sum();
    return isOverSeats() && !reported.isEmpty() ? sum * names.size() / reported.size() : sum;
  }

  /** Returns a drift if the plan was made for other members or seats than these. */
  Optional<Drift> driftFrom(PlanTable plan) {
    if (plan.number() == 0 || plan.members().equals(names)) {
      return Optional.empty();
    }
    String message =
        "The %s are not those that plan %d was made for: there were %d, and there are %d."
            .formatted(
                isOverSeats() ? "seats of attached pods" : "members",
                plan.number(),
                plan.members().size(),
                names.size());
    return Optional.of(Drift.newBuilder().setReason("MembersChanged").setMessage(message).build());
  }

  /**
   * The capacity of the members or of one pool, taking every node to be as small as the smallest.
   * Nodes differ only while a change of memory size rolls out.
   */
  FleetCapacity capacity() {
    return new FleetCapacity(
        names.size(), smallest(Usage::getCapacityItems), smallest(Usage::getCapacityBytes));
  }

  private boolean isOverSeats() {
    return seatCount.seats() > 0;
  }

  private List<NodeGroup> groupsOf(List<Member> members, List<ActivePool> pools, long nowMillis) {
    List<NodeGroup> all = new ArrayList<>();
    all.add(new NodeGroup(namesOf(members), !isOverSeats()));
    for (ActivePool pool : pools) {
      boolean judgesPlan =
          isOverSeats()
              && pool.seats() >= MIN_SHARE_OF_SEATS * names.size()
              && poolChanges.isSteady(pool, nowMillis);
      all.add(new NodeGroup(namesOf(pool.serving()), judgesPlan));
      List<Member> others =
          pool.nodes().stream().filter(node -> node.getHttpAddress().isEmpty()).toList();
      all.add(new NodeGroup(namesOf(others), false));
    }
    return all;
  }

  private void findSmallestGroupTable() {
    smallestGroupTable =
        maxGroupEntries.values().stream().min(Integer::compare).orElse(Integer.MAX_VALUE);
  }

  private List<Usage> representativeUsage() {
    return representatives.stream().map(usage::get).filter(Objects::nonNull).toList();
  }

  private long smallest(ToLongFunction<Usage> capacity) {
    return representativeUsage().stream()
        .mapToLong(capacity)
        .filter(limit -> limit > 0)
        .min()
        .orElse(FleetCapacity.UNLIMITED);
  }

  private static List<String> namesOf(List<Member> nodes) {
    return nodes.stream().map(Member::getName).toList();
  }

  private static List<String> seatNames(int seats) {
    return IntStream.range(0, seats).mapToObj(AttachedNodes::seatName).toList();
  }
}
