package dev.shoal.compatibility;

import dev.shoal.crds.manifest.InvalidManifestException;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** The surfaces that only running programs show. */
record RunningSurfaces(PublicSurface metrics, PublicSurface routes, PublicSurface commandJson) {
  /** Leaves the files that the fleet and the commands wrote in {@code directory}. */
  static RunningSurfaces of(BuiltCheckout build, Path directory)
      throws IOException, InterruptedException, InvalidManifestException {
    try (ShoalCommandRunner shoal = new ShoalCommandRunner(build, directory)) {
      SampledFleet fleet = SampledFleet.forTrace(shoal);
      PublicSurface commandJson = JsonSurface.of(fleet.sampleJson());
      try (SampledOperator operator = new SampledOperator(build, directory)) {
        Map<String, URI> programs = new HashMap<>(fleet.adminPorts());
        programs.put("operator", operator.adminPort());
        return new RunningSurfaces(
            HttpSurface.ofMetrics(programs), HttpSurface.ofRoutes(programs), commandJson);
      }
    }
  }
}
