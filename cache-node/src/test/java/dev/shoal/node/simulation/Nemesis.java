package dev.shoal.node.simulation;

import static dev.shoal.node.simulation.EventQueue.SECOND;

import dev.shoal.node.coherence.NodeKind;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.PlanTable;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Injects random faults into a simulated fleet, like Jepsen's nemesis. A fault may begin before the
 * previous one has ended.
 */
final class Nemesis {
  private static final int MAX_NODES = 5;

  private final SimulatedFleet fleet;
  private final SplittableRandom random;
  private final boolean withAttachedNodes;
  private int started;

  Nemesis(SimulatedFleet fleet) {
    this.fleet = fleet;
    random = fleet.random.split();
    withAttachedNodes = !fleet.nodes(NodeKind.ATTACHED).isEmpty();
  }

  void strike() {
    List<SimulatedNode> nodes = fleet.nodes();
    SimulatedNode node = nodes.get(random.nextInt(nodes.size()));
    String other = nodes.get(random.nextInt(nodes.size())).name;
    long length = random.nextLong(random.nextBoolean() ? 3 * SECOND : 15 * SECOND);
    switch (random.nextInt(withAttachedNodes ? 17 : 14)) {
      case 0 -> crash(node, length);
      case 1 -> node.pause(length);
      case 2 -> node.control.pause(length);
      case 3 -> node.partitions.get(random.nextInt(node.partitions.size())).pause(length);
      case 4 -> fleet.isolate(node.name, length);
      case 5 -> fleet.network.cut(node.name, other, length);
      case 6 -> split(nodes, length);
      case 7 -> fleet.network.cut(node.name, SimulatedControl.NAME, length);
      case 8 -> fleet.network.setTrouble(random.nextBoolean() ? 0 : random.nextDouble(0.1));
      case 9 -> disturbControl(length);
      case 10 -> plan(node);
      case 11 -> grow();
      case 14 -> attach();
      case 15 -> deleteByForce(node, length);
      case 16 -> fleet.preferOwnZone = !fleet.preferOwnZone;
      default -> drain(node, length);
    }
  }

  /** Ends every fault, after which the fleet must settle by itself. */
  void relent() {
    fleet.timeline.runFor(Duration.ofSeconds(1));
    fleet.network.heal();
    fleet.unwanted.clear();
    fleet.unlisted.clear();
    fleet.nodes().stream().filter(it -> !it.isAlive()).forEach(it -> fleet.start(it.name));
  }

  private void crash(SimulatedNode node, long length) {
    node.crash();
    fleet.timeline.after(
        length,
        () -> {
          if (fleet.node(node.name) == node) {
            fleet.start(node.name);
          }
        });
  }

  private void split(List<SimulatedNode> nodes, long length) {
    List<SimulatedNode> side = nodes.stream().filter(it -> random.nextBoolean()).toList();
    boolean hiddenFromControl = random.nextBoolean();
    for (SimulatedNode inside : side) {
      fleet.network.cut(SimulatedControl.NAME, inside.name, hiddenFromControl ? length : 0);
      for (SimulatedNode outside : nodes.stream().filter(it -> !side.contains(it)).toList()) {
        fleet.network.cut(inside.name, outside.name, length);
        fleet.network.cut(outside.name, inside.name, length);
      }
    }
  }

  private void disturbControl(long length) {
    switch (random.nextInt(3)) {
      case 0 -> fleet.restartControl();
      case 1 -> fleet.control.executor.pause(length);
      default -> {
        SimulatedControl rival = new SimulatedControl(fleet);
        fleet.timeline.after(length, rival.executor::end);
      }
    }
  }

  /**
   * Gives one node a plan that no other has. A plan with groups goes to about half of the others
   * too, so that they take primary copies from each other.
   */
  private void plan(SimulatedNode node) {
    List<String> names = fleet.nodes().stream().map(Nemesis::nameInPlans).distinct().toList();
    PlanTable.Builder plan = PlanTable.builder(1, names);
    boolean grouped = random.nextBoolean();
    boolean byKey = random.nextBoolean();
    Map<Long, Integer> groups = new HashMap<>();
    for (int i = 0; i < 24; i++) {
      long hash = WireHashes.ofKey(SingleKeyCalls.bytes((i % 2 == 0 ? "row:" : "note:") + i / 2));
      if (grouped) {
        groups.put(
            byKey ? hash : WireHashes.ofUnnamedRequest(new long[] {hash}), random.nextInt(2));
      } else {
        plan.place(hash, new int[] {random.nextInt(names.size())});
      }
    }
    if (grouped) {
      plan.groups(SampleGroupTables.of(groups), byKey)
          .routeGroup(0, IntStream.range(0, names.size()).toArray(), names.size())
          .routeGroup(1, new int[] {random.nextInt(names.size())}, 1);
    }
    PlanTable table = plan.build();
    for (SimulatedNode follower : fleet.nodes()) {
      if (follower == node || (grouped && random.nextBoolean())) {
        follower.node.evictionPolicy().follow(table, nameInPlans(follower));
      }
    }
  }

  private static String nameInPlans(SimulatedNode node) {
    return node.isAttached() ? node.node.view().nameInPlans() : node.name;
  }

  private void attach() {
    if (fleet.nodes(NodeKind.ATTACHED).size() < MAX_NODES) {
      fleet.start(
          SimulatedFleet.attachedName(random.nextBoolean() ? "blue" : "green", 10 + ++started));
    }
  }

  /** Control takes an attached node for gone, while it runs on and its clients go on reading. */
  private void deleteByForce(SimulatedNode node, long length) {
    if (node.isAttached() && fleet.unlisted.add(node.name)) {
      fleet.timeline.after(length, () -> fleet.unlisted.remove(node.name));
    }
  }

  private void grow() {
    if (fleet.nodes(NodeKind.FLEET).size() < MAX_NODES) {
      fleet.start("n" + ++started);
    }
  }

  /** The node is removed when the time is up, drained or not, or else it is wanted again. */
  private void drain(SimulatedNode node, long length) {
    fleet.unwanted.add(node.name);
    fleet.timeline.after(
        length,
        () -> {
          if (fleet.unwanted.remove(node.name)
              && (node.isAttached() || fleet.nodes(NodeKind.FLEET).size() > 1)
              && random.nextBoolean()) {
            fleet.remove(node.name);
          }
        });
  }
}
