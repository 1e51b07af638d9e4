package dev.shoal.cli.discovery;

import dev.shoal.cli.console.CommandFailure;
import dev.shoal.cli.fleet.FleetAddresses;
import dev.shoal.cli.fleet.StateDirectory;
import dev.shoal.crds.plan.CachePlanStatus;
import dev.shoal.fleet.v1.Counters;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.Usage;
import dev.shoal.planner.model.Plan;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The fleet that {@code shoal up} runs in a folder. Its read shares cover the time since each node
 * started.
 */
record LocalFleetSource(Path directory, FleetAddresses addresses) implements FleetSource {

  @Override
  public List<FleetSummary> summaries(Optional<String> fleet) {
    String plan =
        plans(fleet).stream()
            .filter(it -> it.phase().equals("Applied"))
            .map(Plan::name)
            .findAny()
            .orElse(null);
    List<String> notes = new ArrayList<>();
    List<NodeStatus> members = ask(addresses.nodes(), notes);
    List<NodeStatus> pods = ask(addresses.attached(), notes);
    int serving = countServing(members);
    int replicas = addresses.nodes().size();
    return List.of(
        new FleetSummary(
            name(),
            serving == replicas,
            replicas,
            serving,
            plan,
            sharesOf(Stream.concat(members.stream(), pods.stream()).toList()),
            notes,
            addresses.attached().isEmpty()
                ? null
                : new Attached(addresses.attached().size(), countServing(pods))));
  }

  /** Returns the status of each node that answers, and adds a note on every one. */
  private static List<NodeStatus> ask(List<FleetAddresses.Node> nodes, List<String> notes) {
    List<NodeStatus> answers = new ArrayList<>();
    for (FleetAddresses.Node node : nodes) {
      Optional<NodeStatus> answer = node.askStatus();
      answer.ifPresent(answers::add);
      notes.add(
          node.name() + ": " + answer.map(LocalFleetSource::describe).orElse("does not answer"));
    }
    return answers;
  }

  private static int countServing(List<NodeStatus> nodes) {
    return (int) nodes.stream().filter(NodeStatus::getServing).count();
  }

  @Override
  public List<Plan> plans(Optional<String> fleet) {
    checkName(fleet);
    return StateDirectory.plansIn(directory).stream()
        .map(plan ->
            Plan.of(name() + "-" + plan.getProposal().getNumber(), CachePlanStatus.of(plan)))
        .toList();
  }

  @Override
  public void approve(Plan plan) {
    StateDirectory.approve(directory, Integer.parseInt(plan.name().substring(name().length() + 1)));
  }

  @Override
  public PortTunnel open(Optional<String> fleet, PortTunnel.Target to, int localPort) {
    checkName(fleet);
    String address =
        switch (to) {
          case CACHE -> addresses.sidecar().grpc();
          case ANALYZER -> URI.create(addresses.analyzer().url()).getAuthority();
        };
    return new PortTunnel(address, Optional.empty());
  }

  private void checkName(Optional<String> fleet) {
    if (fleet.filter(wanted -> !wanted.equals(name())).isPresent()) {
      throw CommandFailure.badInput(
          "the fleet in %s is %s, not %s. Leave the name out."
              .formatted(directory, name(), fleet.get()));
    }
  }

  private String name() {
    return addresses.nodes().getFirst().name().replaceFirst("-[0-9]+$", "");
  }

  private static String describe(NodeStatus node) {
    Usage usage = node.getUsage();
    return "%s, with %d copies in %d of %d MiB"
        .formatted(
            node.getServing() ? "serves" : "does not serve",
            usage.getItems(),
            usage.getBytes() >> 20,
            usage.getCapacityBytes() >> 20);
  }

  private static @Nullable Shares sharesOf(List<NodeStatus> nodes) {
    double local = total(nodes, Counters::getLocalReads);
    double remote = total(nodes, Counters::getRemoteReads);
    double missed = total(nodes, Counters::getMissedReads);
    double all = local + remote + missed;
    return all == 0 ? null : new Shares(local / all, remote / all, missed / all);
  }

  private static double total(List<NodeStatus> nodes, ToDoubleFunction<Counters> counter) {
    return nodes.stream().map(NodeStatus::getCounters).mapToDouble(counter).sum();
  }
}
