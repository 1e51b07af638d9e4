package dev.shoal.compatibility;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Compares what the running programs serve and print with what each release did. */
class RunningSurfacesTest {
  private static RunningSurfaces current;

  @BeforeAll
  static void runThePrograms(@TempDir Path scratch) throws Exception {
    current = RunningSurfaces.of(BuiltCheckout.CURRENT, scratch);
  }

  @ParameterizedTest
  @MethodSource(ReleaseBaseline.ALL)
  void theMetricsAreKept(ReleaseBaseline release) throws IOException {
    release.assertKept(SurfaceArea.METRICS, current.metrics());
  }

  @ParameterizedTest
  @MethodSource(ReleaseBaseline.ALL)
  void theRoutesAreKept(ReleaseBaseline release) throws IOException {
    release.assertKept(SurfaceArea.ROUTES, current.routes());
  }

  @ParameterizedTest
  @MethodSource(ReleaseBaseline.ALL)
  void theCommandsJsonIsKept(ReleaseBaseline release) throws IOException {
    release.assertKept(SurfaceArea.COMMAND_JSON, current.commandJson());
  }
}
