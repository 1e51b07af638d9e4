package dev.shoal.node.simulation;

import static dev.shoal.node.simulation.EventQueue.MILLI;
import static dev.shoal.node.simulation.EventQueue.SECOND;

import dev.shoal.control.CandidateNode;
import dev.shoal.control.FleetControl;
import dev.shoal.control.FleetStatus;
import dev.shoal.fleet.v1.NodeOrders;
import dev.shoal.fleet.v1.NodeStatus;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * One run of the operator: the real fleet control, driven in the same way as by its real driver.
 */
final class SimulatedControl {
  static final String NAME = "control";

  final SimulatedExecutor executor;
  private final SimulatedFleet fleet;
  private final FleetControl control;
  private final SimulatedClock clock;

  /** When the call under way to each node began. */
  private final Map<String, Long> calls = new HashMap<>();

  SimulatedControl(SimulatedFleet fleet) {
    this.fleet = fleet;
    control = new FleetControl(fleet.store, fleet.desired());
    clock = SimulatedClock.random(fleet.timeline, fleet.random);
    executor = new SimulatedExecutor(fleet.timeline);
    executor.repeat(250 * MILLI, this::round);
  }

  FleetStatus status() {
    return control.status();
  }

  private void round() {
    control.want(fleet.desired());
    control.step(clock.nanos());
    control.desired().candidates().stream()
        .filter(candidate -> !calls.containsKey(candidate.name()))
        .forEach(candidate -> call(candidate, control.ordersFor(candidate)));
    control
        .attachedOrders(clock.nanos())
        .forEach((node, orders) -> {
          if (!calls.containsKey(node.name())) {
            call(node, orders);
          }
        });
  }

  private void call(CandidateNode candidate, NodeOrders given) {
    long askedAt = clock.nanos();
    calls.put(candidate.name(), askedAt);
    NodeOrders orders = fleet.tamperWithOrders.apply(given);
    SimulatedNode target = fleet.node(candidate.name());
    Runnable fail = () -> end(candidate, askedAt, null);
    fleet.timeline.after(target.isAlive() ? 3 * SECOND : MILLI, fail);
    Runnable obey =
        () -> {
          NodeStatus status = fleet.tamperWithStatus.apply(target.node.applyOrders(orders).build());
          fleet.network.send(candidate.name(), NAME, () -> end(candidate, askedAt, status));
        };
    fleet.network.send(NAME, candidate.name(), () -> target.control.execute(obey));
  }

  private void end(CandidateNode candidate, long askedAt, NodeStatus status) {
    executor.execute(() -> {
      if (!calls.remove(candidate.name(), askedAt)) {
        return;
      }
      if (!candidate.revision().isEmpty()) {
        control.attachedAnswered(candidate, Optional.ofNullable(status), askedAt, clock.nanos());
      } else if (status == null) {
        control.failed(candidate, askedAt, clock.nanos());
      } else {
        control.answered(candidate, status, askedAt, clock.nanos());
      }
    });
  }
}
