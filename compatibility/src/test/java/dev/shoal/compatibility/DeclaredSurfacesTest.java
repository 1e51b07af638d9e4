package dev.shoal.compatibility;

import static dev.shoal.compatibility.BuiltCheckout.CURRENT;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Compares what the jars and the chart declare with what each release declared. */
@ParameterizedClass
@MethodSource(ReleaseBaseline.ALL)
record DeclaredSurfacesTest(ReleaseBaseline release) {
  @Test
  void theJavaApiIsKept(@TempDir Path scratch) throws Exception {
    Path current = scratch.resolve("current.jar");
    JavaApi.writeStubs(CURRENT, current);

    release.assertNoBreaks(
        SurfaceArea.JAVA_API, JavaApi.breaks(release.surface(SurfaceArea.JAVA_API), current));
  }

  @Test
  void theSettingsAreKept() throws Exception {
    release.assertKept(SurfaceArea.SETTINGS, SettingSurface.of(CURRENT));
  }

  @Test
  void theProtosAreKept() throws Exception {
    release.assertKept(SurfaceArea.PROTOS, ProtoSurface.of(CURRENT));
  }

  @Test
  void theCrdsAreKept() throws Exception {
    release.assertKept(SurfaceArea.CRDS, SchemaSurface.ofCrds(CURRENT));
  }

  @Test
  void theChartsValuesAreKept() throws Exception {
    release.assertKept(SurfaceArea.CHART, SchemaSurface.ofChart(CURRENT));
  }

  @Test
  void theFlagsAreKept() throws Exception {
    release.assertKept(SurfaceArea.FLAGS, FlagSurface.of(CURRENT));
  }
}
