package dev.shoal.analyzer.review;

import dev.shoal.analyzer.learning.GroupEvidence;
import dev.shoal.planner.model.CopyMovement;
import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.GroupEntries;
import dev.shoal.protocol.routing.GroupTable;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * Estimates the copies that a plan over groups moves, and cuts the plan down to the cap on moves.
 * The objects of a group that changes its node all move. A new entry of the group table moves the
 * objects that only its request type reads, unless they happen to be on the right node already.
 */
final class GroupMoves {
  private final GroupEvidence evidence;
  private final RouteTable inForce;
  private final Placement held;
  private final GroupTable planned;
  private final double copiesPerObject;
  private final double copiesPerEntry;
  private final double bytesPerCopy;
  private final double maxCopies;

  /** The share of each group's entries that the plan in force already has. */
  private final double plannedShare;

  GroupMoves(GroupEvidence evidence, RouteTable inForce, Placement held, FleetAtReview fleet) {
    this.evidence = evidence;
    this.inForce = inForce;
    this.held = held;
    planned = fleet.baseline().groups();
    double objects = (double) Math.max(1, evidence.totalObjects());
    double entries = (double) Math.max(1, evidence.totalEntries());
    // An object that the fleet does not hold is loaded where it is next read, and does not move.
    copiesPerObject = Math.min(1, (double) fleet.itemsHeld() / objects);
    copiesPerEntry = copiesPerObject * objects / entries * (1 - 1.0 / fleet.nodes());
    plannedShare = Math.min(1, planned.size() / entries);
    bytesPerCopy =
        Math.max(1, (double) fleet.bytesHeld() / (double) Math.max(1, fleet.itemsHeld()));
    maxCopies = (double) fleet.constraints().maxBytesMoved() / bytesPerCopy;
  }

  /** Returns the wanted routes, but the groups that the cap has no room for stay where they are. */
  RouteTable capped(RouteTable wanted) {
    RouteTable routes = new RouteTable(wanted.requests());
    for (int busy = GroupEntries.GROUPS; busy < wanted.requests(); busy++) {
      routes.set(busy, wanted.ranked(busy), wanted.split(busy));
    }
    int[] busiestFirst = IntStream.range(0, GroupEntries.GROUPS).toArray();
    IntArrays.stableSort(
        busiestFirst, (a, b) -> Double.compare(readsPerObject(b), readsPerObject(a)));
    double left = maxCopies;
    for (int group : busiestFirst) {
      double copies = copiesMovedBy(wanted, group);
      RouteTable chosen = copies <= left && wanted.split(group) > 0 ? wanted : inForce;
      left -= copies <= left ? copies : 0;
      routes.set(group, chosen.ranked(group), chosen.split(group));
    }
    return routes;
  }

  /**
   * Returns the learned table, but the shards that the cap has no room for stay as planned. Each
   * plan starts at another shard, so that all of them get their turn.
   */
  GroupTable capped(GroupTable learned, RouteTable routes, int plan) {
    double left = maxCopies - copiesMovedBy(routes);
    if (copiesPerEntry * changes(learned) <= left) {
      return learned;
    }
    int first = (int) WireHashes.mix(plan);
    BitSet taken = new BitSet();
    for (int step = 0; step < GroupEntries.SHARDS; step++) {
      int shard = Math.floorMod(first + step, GroupEntries.SHARDS);
      double copies = copiesPerEntry * changes(learned, shard);
      taken.set(shard, copies <= left);
      left -= copies <= left ? copies : 0;
    }
    return GroupTable.of(shard -> taken.get(shard) ? learned.shard(shard) : planned.shard(shard));
  }

  /** The copies that the routes move, and the entries that were learned since the plan in force. */
  double estimate(RouteTable routes) {
    double newEntries = (1 - plannedShare) * (double) evidence.totalEntries();
    return copiesMovedBy(routes) + copiesPerEntry * newEntries;
  }

  CopyMovement of(RouteTable routes, GroupTable table) {
    double copies = copiesMovedBy(routes) + copiesPerEntry * changes(table);
    return new CopyMovement((long) copies, (long) (copies * bytesPerCopy));
  }

  private double copiesMovedBy(RouteTable routes) {
    return IntStream.range(0, GroupEntries.GROUPS)
        .mapToDouble(group -> copiesMovedBy(routes, group))
        .sum();
  }

  /**
   * What a member that has left held is lost or handed over whatever the plan says, so it is free.
   */
  private double copiesMovedBy(RouteTable routes, int group) {
    long newNodes =
        inForce.split(group) == 0
            ? 0
            : Arrays.stream(routes.sharing(group)).filter(node -> !held.holds(node, group)).count();
    return newNodes * copiesPerObject * plannedShare * evidence.objects()[group];
  }

  private double readsPerObject(int group) {
    return evidence.loads()[group] / Math.max(1, evidence.objects()[group]);
  }

  private long changes(GroupTable table) {
    return IntStream.range(0, GroupEntries.SHARDS).mapToLong(shard -> changes(table, shard)).sum();
  }

  /** Counts the shard's entries that are new, or whose new group is on another node. */
  private int changes(GroupTable table, int shard) {
    int[] before = planned.shard(shard);
    int changes = 0;
    for (int entry : table.shard(shard)) {
      int at = GroupEntries.find(before, before.length, GroupEntries.tag(entry));
      changes += at < 0 || firstNodeOf(before[at]) != firstNodeOf(entry) ? 1 : 0;
    }
    return changes;
  }

  private int firstNodeOf(int entry) {
    int group = GroupEntries.group(entry);
    return inForce.split(group) == 0 ? -1 - group : inForce.node(group, 0);
  }
}
