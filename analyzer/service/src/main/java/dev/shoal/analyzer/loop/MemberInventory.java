package dev.shoal.analyzer.loop;

import dev.shoal.fleet.v1.Drift;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.Usage;
import dev.shoal.fleet.v1.View;
import dev.shoal.planner.model.FleetCapacity;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.protocol.routing.ViewQueries;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToLongFunction;

/** The active members, with how much each holds and has room for. */
final class MemberInventory {
  private final Map<String, Usage> usage = new HashMap<>();
  private final Map<String, Integer> maxGroupEntries = new HashMap<>();
  private List<String> names = List.of();
  private boolean serveHttp;

  /** Returns whether the names changed. */
  boolean update(View view) {
    List<Member> active = ViewQueries.active(view);
    List<String> before = names;
    names = active.stream().map(Member::getName).toList();
    serveHttp = active.stream().anyMatch(member -> !member.getHttpAddress().isEmpty());
    usage.keySet().retainAll(names);
    maxGroupEntries.keySet().retainAll(names);
    return !names.equals(before);
  }

  void record(NodeReport report) {
    usage.put(report.getName(), report.getUsage());
    maxGroupEntries.put(report.getName(), report.getMaxGroupEntries());
  }

  List<String> names() {
    return names;
  }

  boolean serveHttp() {
    return serveHttp;
  }

  /** The largest group table that every member which has reported can hold. */
  int maxGroupEntries() {
    return maxGroupEntries.values().stream().min(Integer::compare).orElse(Integer.MAX_VALUE);
  }

  long total(ToLongFunction<Usage> figure) {
    return usage.values().stream().mapToLong(figure).sum();
  }

  /** Returns a drift if the plan was made for other members than these. */
  Optional<Drift> driftFrom(PlanTable plan) {
    if (plan.number() == 0 || plan.members().equals(names)) {
      return Optional.empty();
    }
    String message =
        "The members are not those that plan %d was made for: there were %d, and there are %d."
            .formatted(plan.number(), plan.members().size(), names.size());
    return Optional.of(Drift.newBuilder().setReason("MembersChanged").setMessage(message).build());
  }

  /**
   * The fleet's capacity, taking every member to be as small as the smallest. Members differ only
   * while a change of memory size rolls out.
   */
  FleetCapacity fleet() {
    return new FleetCapacity(
        names.size(), smallest(Usage::getCapacityItems), smallest(Usage::getCapacityBytes));
  }

  private long smallest(ToLongFunction<Usage> capacity) {
    return usage.values().stream()
        .mapToLong(capacity)
        .filter(limit -> limit > 0)
        .min()
        .orElse(FleetCapacity.UNLIMITED);
  }
}
