package dev.shoal.cli.admin;

import dev.shoal.cli.console.OutputOptions;
import dev.shoal.cli.discovery.FleetLocationOptions;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The options that {@code shoal status} and {@code shoal plans} share. */
final class ListingOptions {
  @Mixin FleetLocationOptions location;
  @Mixin OutputOptions output;

  @Parameters(
      arity = "0..1",
      paramLabel = "NAME",
      description = "One CacheCluster, in place of all.")
  private @Nullable String name;

  Optional<String> name() {
    return Optional.ofNullable(name);
  }
}
