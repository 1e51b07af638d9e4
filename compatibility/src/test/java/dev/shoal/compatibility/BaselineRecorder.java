package dev.shoal.compatibility;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/**
 * Records a release's baseline from its build. It is written as tests only to share their class
 * path, and runs only when {@code make baseline} asks for it.
 */
@EnabledIfSystemProperty(named = "release.build", matches = ".+")
class BaselineRecorder {
  private final BuiltCheckout build =
      new BuiltCheckout(Path.of(System.getProperty("release.build")));
  private final ReleaseBaseline baseline =
      new ReleaseBaseline(ReleaseBaseline.ROOT.resolve(System.getProperty("release.name")));

  @TempDir private Path scratch;

  @BeforeEach
  void makeFolders() throws IOException {
    Files.createDirectories(baseline.fixture("examples"));
    Files.createDirectories(baseline.fixture("secrets"));
  }

  @Test
  void declaredSurfacesAndExamples() throws Exception {
    JavaApi.writeStubs(build, baseline.surface(SurfaceArea.JAVA_API));
    write(SurfaceArea.SETTINGS, SettingSurface.of(build));
    write(SurfaceArea.PROTOS, ProtoSurface.of(build));
    write(SurfaceArea.CRDS, SchemaSurface.ofCrds(build));
    write(SurfaceArea.CHART, SchemaSurface.ofChart(build));
    write(SurfaceArea.FLAGS, FlagSurface.of(build));
    for (Path example : BuiltCheckout.files(build.root().resolve("examples"), "*.yaml")) {
      Files.copy(example, baseline.fixture("examples/" + example.getFileName()), REPLACE_EXISTING);
    }
  }

  @Test
  void runningSurfacesAndWrittenFiles() throws Exception {
    RunningSurfaces running = RunningSurfaces.of(build, scratch);
    write(SurfaceArea.METRICS, running.metrics());
    write(SurfaceArea.ROUTES, running.routes());
    write(SurfaceArea.COMMAND_JSON, running.commandJson());
    for (String name :
        List.of(
            SampledFleet.TRACE,
            SampledFleet.RECORDED_TRACE,
            SampledFleet.PLAN,
            "state/control.json")) {
      Path file = scratch.resolve(name);
      Files.copy(file, baseline.fixture(file.getFileName().toString()), REPLACE_EXISTING);
    }
  }

  @Test
  void theAuthorityInEachStageOfItsRotation() throws Exception {
    try (SampledOperator operator = new SampledOperator(build, scratch)) {
      write("settled", operator.authoritySecret("{}", "tls.crt"));
      write("before-switch", operator.authoritySecret("{\"authorityRevision\":7}", "next-tls.crt"));
      write("after-switch", operator.authoritySecret("{\"overlapSeconds\":1}", "previous-tls.crt"));
    }
  }

  @Test
  void theMemoryOfANode() throws IOException {
    try (ShoalCommandRunner shoal = new ShoalCommandRunner(build, scratch)) {
      StoreFileSample.record(new SampledFleet(shoal, 1, 1000), baseline);
    }
  }

  @Test
  void theResultOfTheDemo() throws Exception {
    try (ShoalCommandRunner shoal = new ShoalCommandRunner(build, scratch)) {
      Files.writeString(baseline.fixture("demo.json"), shoal.run("demo --json"));
    }
  }

  private void write(SurfaceArea area, PublicSurface surface) throws IOException {
    Files.writeString(baseline.surface(area), surface.toText());
  }

  private void write(String stage, Secret secret) throws IOException {
    Files.writeString(
        baseline.fixture("secrets/" + stage + ".yaml"),
        "# A throwaway authority, made for a test. Nothing trusts its key.\n"
            + new KubernetesSerialization().asYaml(secret));
  }
}
