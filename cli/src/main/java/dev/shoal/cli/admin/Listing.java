package dev.shoal.cli.admin;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The options of a command that lists what it finds. */
final class Listing {
  @Mixin Where where;

  @Parameters(
      arity = "0..1",
      paramLabel = "NAME",
      description = "One CacheCluster, in place of all.")
  private @Nullable String name;

  @Option(names = "--json", description = "Prints JSON.")
  boolean json;

  Optional<String> name() {
    return Optional.ofNullable(name);
  }
}
