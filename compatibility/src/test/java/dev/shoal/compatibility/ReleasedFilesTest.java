package dev.shoal.compatibility;

import static dev.shoal.compatibility.PublicSurface.JSON;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.util.JsonFormat;
import dev.shoal.authority.AuthorityRotation;
import dev.shoal.cli.trace.Trace;
import dev.shoal.cli.trace.TraceReader;
import dev.shoal.control.StoredFleetState;
import dev.shoal.crds.manifest.ManifestReader;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import it.unimi.dsi.fastutil.ints.IntList;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Opens the files that each release wrote or shipped, and checks that nothing in them is lost. */
@ParameterizedClass
@MethodSource(ReleaseBaseline.ALL)
record ReleasedFilesTest(ReleaseBaseline release) {
  @Test
  void aPlanIsTakenAsTheStartOfTheNext(@TempDir Path scratch) throws Exception {
    Path plan = release.fixture(SampledFleet.PLAN);
    Files.copy(release.fixture(SampledFleet.TRACE), scratch.resolve("trace"));
    // A planner that ignored the file could find the same plan again, but not its mirror image.
    JsonNode mirrored = mirror(JSON.readTree(plan.toFile()));
    JSON.writeValue(scratch.resolve("earlier").toFile(), mirrored);

    assertOpensWhole(
        plan,
        mirrored,
        () -> {
          try (ShoalCommandRunner shoal = new ShoalCommandRunner(BuiltCheckout.CURRENT, scratch)) {
            shoal.run(
                "plan trace" + SampledFleet.SIZE + " --from earlier --max-moves 1 --out next");
            return shoal.jsonFile("next");
          }
        });
  }

  @Test
  void aRecordedTraceKeepsEveryRequest() throws IOException {
    Path file = release.fixture(SampledFleet.RECORDED_TRACE);

    JsonNode requests = JSON.valueToTree(SampledFleet.readTrace(file));
    // A trace is played in the order of its lines, so no release reads the time.
    requests.forEach(request -> ((ObjectNode) request).remove("time"));

    assertOpensWhole(
        file,
        requests,
        () -> {
          Trace trace = TraceReader.read(file);
          return JSON.valueToTree(
              trace.requests().stream()
                  .map(request ->
                      Map.of(
                          "request", trace.requestTypes().name(request.type()),
                          "reads", keys(trace, request.reads()),
                          "writes", keys(trace, request.writes())))
                  .toList());
        });
  }

  @Test
  void aStoredViewKeepsEveryField() throws IOException {
    Path file = release.fixture("control.json");
    String text = Files.readString(file);

    assertOpensWhole(
        file,
        JSON.readTree(text),
        () -> JSON.readTree(JsonFormat.printer().print(StoredFleetState.parse(text))));
  }

  /** Reading an authority does not look at the clock, so this holds after it has expired too. */
  @Test
  void anAuthoritysSecretKeepsEveryKeyInEachStageOfARotation() throws IOException {
    for (Path file : BuiltCheckout.files(release.fixture("secrets"), "*.yaml")) {
      Map<String, String> files = new TreeMap<>();
      SchemaSurface.YAML
          .readTree(file.toFile())
          .get("data")
          .forEachEntry((key, data) ->
              files.put(key, new String(Base64.getDecoder().decode(data.asText()), UTF_8)));

      assertOpensWhole(
          file,
          JSON.valueToTree(files),
          () -> JSON.valueToTree(AuthorityRotation.of(files).files()));
    }
  }

  @Test
  void eachExampleManifestIsValidAndKeepsEveryField() throws IOException {
    for (Path file : BuiltCheckout.files(release.fixture("examples"), "*.yaml")) {
      JsonNode cluster =
          SchemaSurface.YAML
              .readerFor(JsonNode.class)
              .<JsonNode>readValues(file.toFile())
              .readAll()
              .stream()
              .filter(document -> document.path("kind").asText().equals("CacheCluster"))
              .findAny()
              .orElseThrow();

      assertOpensWhole(
          file,
          cluster,
          () -> JSON.readTree(new KubernetesSerialization().asJson(ManifestReader.read(file))));
    }
  }

  private void assertOpensWhole(Path file, JsonNode written, Callable<JsonNode> reader) {
    String wayOut =
        "Users of release %s have files like compatibility/%s. Keep reading that form, beside any new one."
            .formatted(release, file);
    JsonNode read;
    try {
      read = reader.call();
    } catch (Exception | AssertionError e) {
      throw new AssertionError("A released file no longer opens: " + e + "\n" + wayOut, e);
    }
    List<String> lost = new ArrayList<>();
    findLost("", written, read, lost);
    assertThat(written).as("the fixture %s", file).isNotEmpty();
    assertThat(lost)
        .withFailMessage(
            "Opening a released file loses or changes %d values, among them %s.%n%s",
            lost.size(), lost.stream().limit(5).toList(), wayOut)
        .isEmpty();
  }

  /** Lists the paths of the written values that were not read. Defaults may add others. */
  private static void findLost(String path, JsonNode written, JsonNode read, List<String> lost) {
    if (written.isObject()) {
      written.forEachEntry((key, value) -> findLost(path + "/" + key, value, read.path(key), lost));
    } else if (written.isArray() && written.size() == read.size()) {
      for (int i = 0; i < written.size(); i++) {
        findLost(path + "/" + i, written.get(i), read.path(i), lost);
      }
    } else if (written.isArray() || !written.asText().equals(read.asText())) {
      lost.add(path);
    }
  }

  private static List<String> keys(Trace trace, IntList numbers) {
    return numbers.intStream().mapToObj(trace.keys()::name).toList();
  }

  /** The same plan with its two nodes swapped. */
  private static JsonNode mirror(JsonNode plan) {
    JsonNode mirrored = plan.deepCopy();
    for (String table : List.of("routes", "placements")) {
      plan.get(table)
          .forEachEntry((name, nodes) ->
              mirrored
                  .withObjectProperty(table)
                  .set(
                      name,
                      JSON.valueToTree(
                          nodes.valueStream().map(node -> 1 - node.asInt()).sorted().toList())));
    }
    return mirrored;
  }
}
