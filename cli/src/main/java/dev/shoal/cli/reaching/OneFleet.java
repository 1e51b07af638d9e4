package dev.shoal.cli.reaching;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The options of a command that watches one fleet. */
public final class OneFleet {
  @Mixin private Where where;

  @Parameters(
      arity = "0..1",
      paramLabel = "NAME",
      description = "The CacheCluster. Needed only where the namespace has several.")
  private @Nullable String name;

  public Door openAnalyzer(int localPort) {
    return where.fleets().open(Optional.ofNullable(name), Door.To.ANALYZER, localPort);
  }
}
