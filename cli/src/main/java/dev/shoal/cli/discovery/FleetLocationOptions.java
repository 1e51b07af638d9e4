package dev.shoal.cli.discovery;

import dev.shoal.cli.console.CommandFailure;
import dev.shoal.cli.fleet.FleetAddresses;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say where the fleet is. */
public final class FleetLocationOptions {
  @Option(
      names = {"-n", "--namespace"},
      paramLabel = "NAME",
      description = "As for kubectl.")
  private @Nullable String namespace;

  @Option(names = "--context", paramLabel = "NAME", description = "As for kubectl.")
  private @Nullable String context;

  @Option(names = "--kubeconfig", paramLabel = "FILE", description = "As for kubectl.")
  private @Nullable String kubeconfig;

  @Option(
      names = "--state",
      paramLabel = "DIR",
      description = "The folder of a fleet that 'shoal up' runs, in place of Kubernetes.")
  private @Nullable Path state;

  public FleetSource fleets() {
    List<String> flags = new ArrayList<>();
    Optional.ofNullable(namespace).ifPresent(value -> flags.add("--namespace=" + value));
    Optional.ofNullable(context).ifPresent(value -> flags.add("--context=" + value));
    Optional.ofNullable(kubeconfig).ifPresent(value -> flags.add("--kubeconfig=" + value));
    if (state == null) {
      return new KubernetesFleetSource(new Kubectl(flags));
    }
    if (!flags.isEmpty()) {
      throw CommandFailure.badInput(
          "--state names a local fleet, and "
              + flags.getFirst()
              + " is for Kubernetes. Give one of them.");
    }
    return new LocalFleetSource(state, FleetAddresses.read(state));
  }
}
