package dev.shoal.cli.fleet;

import dev.shoal.cli.console.CommandFailure;
import dev.shoal.cli.process.ChildProcesses;
import dev.shoal.cli.process.InstalledPrograms;
import dev.shoal.cli.process.SupervisedProcess;
import dev.shoal.control.CandidateNode;
import dev.shoal.control.DesiredFleet;
import dev.shoal.control.FleetDriver;
import dev.shoal.control.FleetStatus;
import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.spec.DesiredFleetMapper;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Cache nodes, a sidecar and an analyzer as local processes, with control running in this one. */
public final class LocalFleet implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(3);
  private static final Duration POLL = Duration.ofMillis(100);
  private static final int PROBE_MILLIS = 2000;

  private final LocalFleetSpec fleet;
  private final LocalFleetLayout blueprint;
  private final StateDirectory state;
  private final ChildProcesses children;
  private final FleetDriver control;
  private final List<SupervisedProcess> nodes = new ArrayList<>();
  private final List<SupervisedProcess> others = new ArrayList<>();
  private boolean planning = true;

  private LocalFleet(InstalledPrograms installation, LocalFleetSpec fleet, Path stateDirectory) {
    this.fleet = fleet;
    blueprint = new LocalFleetLayout(installation, fleet);
    state = StateDirectory.claim(stateDirectory);
    children = ChildProcesses.open();
    control = new FleetDriver(fleet.name(), state, () -> {});
  }

  /** Returns as soon as the processes are launched. */
  public static LocalFleet start(
      InstalledPrograms installation, LocalFleetSpec spec, Path stateDirectory) {
    LocalFleet fleet = new LocalFleet(installation, spec, stateDirectory);
    Runtime.getRuntime().addShutdownHook(new Thread(fleet::close));
    try {
      fleet.launch();
    } catch (CommandFailure e) {
      fleet.close();
      throw e;
    }
    return fleet;
  }

  public FleetAddresses addresses() {
    return blueprint.addresses(node -> nodes.get(node).pid());
  }

  /**
   * Waits until every program serves, writes {@code fleet.json}, and restarts any that dies later.
   */
  public void awaitReady() throws InterruptedException {
    long start = System.nanoTime();
    for (Optional<String> lack = lack(); lack.isPresent(); lack = lack()) {
      Optional<String> death = programs().flatMap(program -> program.death().stream()).findFirst();
      Thread.sleep(POLL);
      if (death.isPresent()) {
        throw CommandFailure.failed(children.isClosed() ? "interrupted" : death.get());
      }
      if (System.nanoTime() - start > PATIENCE.toNanos()) {
        throw CommandFailure.failed(
            "the fleet was not ready after %d minutes: %s. See the logs in its state folder."
                .formatted(PATIENCE.toMinutes(), lack.get()));
      }
    }
    state.publish(addresses());
    programs().forEach(program -> program.keepAlive(this::processesChanged));
  }

  /** What control last saw. Call it only after {@link #awaitReady}. */
  public FleetStatus status() {
    return control.status().orElseThrow();
  }

  /** Turns planning off, as the strategy None does, or back to what the spec says. */
  public synchronized void plan(boolean on) {
    planning = on;
    instruct();
  }

  @Override
  public void close() {
    control.close();
    children.close();
    state.close();
  }

  private void launch() {
    others.add(supervise("analyzer", blueprint.analyzerCommand()));
    for (int node = 0; node < blueprint.nodes(); node++) {
      Path data = children.scratch().resolve(blueprint.nodeName(node));
      try {
        Files.createDirectory(data);
      } catch (IOException e) {
        throw CommandFailure.cannotWrite(data, e);
      }
      nodes.add(supervise(blueprint.nodeName(node), blueprint.nodeCommand(node, data)));
    }
    others.add(supervise("sidecar", blueprint.sidecarCommand()));
    instruct();
  }

  private SupervisedProcess supervise(String name, List<String> command) {
    return new SupervisedProcess(name, children, command, state.newLog(name));
  }

  private synchronized void processesChanged() {
    instruct();
    if (nodes.stream().allMatch(SupervisedProcess::isAlive)) {
      state.publish(addresses());
    }
  }

  /** Leaving a dead node out tells control that it is gone, so that its slots fail over at once. */
  synchronized void instruct() {
    List<CandidateNode> running =
        IntStream.range(0, nodes.size())
            .filter(node -> nodes.get(node).isAlive())
            .mapToObj(blueprint::candidate)
            .toList();
    DesiredFleet desired =
        DesiredFleetMapper.of(
            fleet.spec(), running, blueprint.analyzerAddress(), state.approvedPlans());
    control.update(planning ? desired : withoutPlans(desired));
  }

  private static DesiredFleet withoutPlans(DesiredFleet desired) {
    PlanningSettings none = desired.planning().toBuilder().setStrategy("None").build();
    return new DesiredFleet(
        desired.candidates(),
        desired.consistency(),
        desired.analyzerAddress(),
        none,
        desired.automaticApproval(),
        desired.approvedPlans());
  }

  private Stream<SupervisedProcess> programs() {
    return Stream.concat(nodes.stream(), others.stream());
  }

  /** What keeps the fleet from being ready. */
  private Optional<String> lack() {
    if (control.status().isEmpty()) {
      return Optional.of("the nodes do not answer");
    }
    FleetStatus status = status();
    for (int node = 0; node < blueprint.nodes(); node++) {
      if (!status.isServing(blueprint.nodeName(node))) {
        return Optional.of(status.problem().orElse(blueprint.nodeName(node) + " does not serve"));
      }
    }
    if (!status.settled()) {
      return Optional.of("the nodes have not shared out their slots");
    }
    if (status.analyzer().isEmpty()) {
      return Optional.of("the analyzer does not answer");
    }
    return isReady(blueprint.sidecarAdminAddress())
        ? Optional.empty()
        : Optional.of("the sidecar is not ready");
  }

  private static boolean isReady(String adminAddress) {
    try {
      URI probe = URI.create("http://" + adminAddress + "/readyz");
      HttpURLConnection connection =
          (HttpURLConnection) probe.toURL().openConnection(Proxy.NO_PROXY);
      connection.setConnectTimeout(PROBE_MILLIS);
      connection.setReadTimeout(PROBE_MILLIS);
      int status = connection.getResponseCode();
      connection.disconnect();
      return status == HttpURLConnection.HTTP_OK;
    } catch (IOException notListening) {
      return false;
    }
  }
}
