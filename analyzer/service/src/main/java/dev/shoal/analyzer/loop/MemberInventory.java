package dev.shoal.analyzer.loop;

import dev.shoal.fleet.v1.Drift;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.Usage;
import dev.shoal.fleet.v1.View;
import dev.shoal.planner.model.FleetCapacity;
import dev.shoal.protocol.hashing.KeyBloomFilter;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.protocol.routing.ViewQueries;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToLongFunction;

/** The active members, with the room that each has and a digest of what it holds. */
final class MemberInventory {
  private final Map<String, Usage> usage = new HashMap<>();
  private final Map<String, KeyBloomFilter> digests = new HashMap<>();
  private final Set<String> owingDigest = new HashSet<>();
  private List<String> names = List.of();
  private boolean serveHttp;

  /** Returns whether the names changed. */
  boolean update(View view) {
    List<Member> active = ViewQueries.active(view);
    List<String> before = names;
    names = active.stream().map(Member::getName).toList();
    serveHttp = active.stream().anyMatch(member -> !member.getHttpAddress().isEmpty());
    usage.keySet().retainAll(names);
    digests.keySet().retainAll(names);
    owingDigest.retainAll(names);
    return !names.equals(before);
  }

  void record(NodeReport report) {
    usage.put(report.getName(), report.getUsage());
    if (!report.getDigest().isEmpty()) {
      digests.put(report.getName(), KeyBloomFilter.fromBytes(report.getDigest()));
      owingDigest.remove(report.getName());
    }
  }

  void askForDigests() {
    owingDigest.addAll(names);
  }

  boolean owesDigest(String name) {
    return owingDigest.contains(name);
  }

  List<String> names() {
    return names;
  }

  boolean serveHttp() {
    return serveHttp;
  }

  Map<String, KeyBloomFilter> digests() {
    return Map.copyOf(digests);
  }

  /** Empty if the plan is for these members. */
  Optional<Drift> driftFrom(PlanTable plan) {
    if (plan.number() == 0 || plan.members().equals(names)) {
      return Optional.empty();
    }
    String message =
        "The members are not those that plan %d was made for: there were %d, and there are %d."
            .formatted(plan.number(), plan.members().size(), names.size());
    return Optional.of(Drift.newBuilder().setReason("MembersChanged").setMessage(message).build());
  }

  /** Members differ only while a change of size rolls out, and then the smallest counts. */
  FleetCapacity fleet() {
    return new FleetCapacity(
        names.size(), least(Usage::getCapacityItems), least(Usage::getCapacityBytes));
  }

  private long least(ToLongFunction<Usage> capacity) {
    return usage.values().stream()
        .mapToLong(capacity)
        .filter(limit -> limit > 0)
        .min()
        .orElse(FleetCapacity.UNLIMITED);
  }
}
