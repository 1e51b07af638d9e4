package dev.shoal.cli.discovery;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The options of a command that watches one fleet. */
public final class SingleFleetOptions {
  @Mixin private FleetLocationOptions location;

  @Parameters(
      arity = "0..1",
      paramLabel = "NAME",
      description = "The CacheCluster. Needed only where the namespace has several.")
  private @Nullable String name;

  public PortTunnel openAnalyzer(int localPort) {
    return location.fleets().open(Optional.ofNullable(name), PortTunnel.Target.ANALYZER, localPort);
  }
}
