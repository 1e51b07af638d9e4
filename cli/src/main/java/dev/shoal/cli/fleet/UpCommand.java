package dev.shoal.cli.fleet;

import dev.shoal.cli.console.CommandFailure;
import dev.shoal.cli.console.PositiveIntConverter;
import dev.shoal.crds.cluster.PlanningSpec;
import dev.shoal.crds.manifest.InvalidManifestException;
import dev.shoal.crds.manifest.ManifestReader;
import dev.shoal.launcher.Installation;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The {@code shoal up} command, which runs a {@link LocalFleet} until it is interrupted. */
@Command(
    name = "up",
    description = "Runs a CacheCluster as local processes, until interrupted.",
    footer = {"", "Example:", "  shoal up -f cluster.yaml --state fleet --capacity-items 1500"})
public final class UpCommand implements Callable<Integer> {
  private static final Duration POLL_INTERVAL = Duration.ofMillis(500);

  @Spec private CommandSpec command;

  @Option(
      names = {"-f", "--filename"},
      required = true,
      paramLabel = "CLUSTER.yaml",
      description = "The CacheCluster, as kubectl would take it.")
  private Path manifest;

  @Option(
      names = "--state",
      required = true,
      paramLabel = "DIR",
      description = "Where to keep fleet.json, which lists the addresses, and the logs.")
  private Path state;

  @Option(
      names = "--capacity-items",
      paramLabel = "C",
      converter = PositiveIntConverter.class,
      description = "The most objects that a node holds, in place of the spec's capacityItems.")
  private @Nullable Integer capacityItems;

  @Option(
      names = "--attached",
      paramLabel = "N",
      description = "Also runs N attached nodes, which hold copies as labelled pods do.")
  private int attached;

  @Option(
      names = "--upstream",
      paramLabel = "URL",
      converter = UpstreamUrlConverter.class,
      description = 
          "The application beside a node, or with --attached beside an attached node. Once for each.")
  private List<String> upstreams = new ArrayList<>();

  @Override
  public Integer call() throws InterruptedException {
    LocalFleetSpec spec = readSpec();
    PrintWriter err = command.commandLine().getErr();
    if (spec.spec().application() != null && upstreams.isEmpty()) {
      err.println("spec.application is not run here. Start it yourself, and give --upstream.");
    }
    if (spec.attach().port() != null && (attached == 0 || upstreams.isEmpty())) {
      err.println("spec.attach.port has no effect here. Give --attached and --upstream.");
    }
    if (spec.spec().planning().approval() == PlanningSpec.Approval.MANUAL) {
      err.println("spec.planning.approval is Manual, so each plan waits for 'shoal approve'.");
    }
    if (spec.spec().autoscaling() != null) {
      err.println("spec.autoscaling has no effect here: the fleet has spec.replicas nodes.");
    }
    try (LocalFleet fleet = LocalFleet.start(Installation.current(), spec, state)) {
      err.printf(
          "Starting %s: %d node(s), %sa sidecar and an analyzer%n",
          spec.name(), spec.spec().replicas(), attached == 0 ? "" : attached + " attached, ");
      fleet.awaitReady();
      PrintWriter out = command.commandLine().getOut();
      announce(fleet.addresses(), out);
      FleetEventReporter events = new FleetEventReporter();
      while (true) {
        fleet.updateControl();
        events.newEvents(fleet.status()).forEach(out::println);
        Thread.sleep(POLL_INTERVAL);
      }
    }
  }

  private LocalFleetSpec readSpec() {
    try {
      LocalFleetSpec spec = LocalFleetSpec.of(ManifestReader.read(manifest), attached, upstreams);
      return capacityItems == null ? spec : spec.withCapacityItems(capacityItems);
    } catch (InvalidManifestException e) {
      throw CommandFailure.badInput(String.valueOf(e.getMessage()));
    }
  }

  private void announce(FleetAddresses addresses, PrintWriter out) {
    FleetAddresses.Sidecar sidecar = addresses.sidecar();
    out.println("Ready. Ctrl-C stops the fleet.");
    if (!upstreams.isEmpty()) {
      out.println("  HTTP       " + sidecar.http());
    }
    out.println("  gRPC       " + sidecar.grpc());
    out.println("  memcached  " + sidecar.memcached());
    if (!sidecar.redis().isEmpty()) {
      out.println("  Redis      " + sidecar.redis());
    }
    for (FleetAddresses.Node node : addresses.attached()) {
      String http = node.http().isEmpty() ? "" : ", HTTP " + node.http();
      out.printf("  attached   gRPC %s, memcached %s%s%n", node.grpc(), node.memcached(), http);
    }
    out.println("  dashboard  " + addresses.analyzer().url());
    out.println("  addresses  " + FleetAddresses.fileIn(state));
  }
}
