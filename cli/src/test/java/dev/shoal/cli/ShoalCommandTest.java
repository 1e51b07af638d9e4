package dev.shoal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ShoalCommandTest {
  private static final String MANIFEST =
      """
      apiVersion: cache.shoal.dev/v1alpha1
      kind: CacheCluster
      metadata: {name: shop}
      spec: {replicas: 2}
      """;

  private static final String PAGES_TRACE = pagesTrace();

  private record Outcome(int exitCode, String out, String err) {}

  @TempDir Path directory;

  /** 200 pages, each of which reads ten objects from one of eight sets of twenty. */
  private static String pagesTrace() {
    Random random = new Random(1);
    StringBuilder trace = new StringBuilder();
    for (int i = 0; i < 20_000; i++) {
      int page = random.nextInt(200);
      String keys =
          IntStream.range(0, 10)
              .mapToObj(key -> "\"" + page % 8 + ":" + (page / 8 + key) % 20 + "\"")
              .collect(Collectors.joining(","));
      trace.append("{\"request\":\"/%d\",\"reads\":[%s]}\n".formatted(page, keys));
    }
    return trace.toString();
  }

  @BeforeEach
  void writeInputs() throws IOException {
    Files.writeString(directory.resolve("trace"), PAGES_TRACE);
    Files.writeString(directory.resolve("null.json"), "null");
    Files.writeString(directory.resolve("good.yaml"), MANIFEST);
    Files.writeString(directory.resolve("bad.yaml"), MANIFEST.replace("replicas", "replica"));
  }

  /** A word that starts with @ names a file in the test's folder. */
  private Outcome shoal(String line) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] arguments =
        Arrays.stream(line.split(" "))
            .map(word -> word.startsWith("@") ? directory.resolve(word.substring(1)) + "" : word)
            .toArray(String[]::new);
    int exitCode =
        ShoalCommand.commandLine()
            .setOut(new PrintWriter(out, true))
            .setErr(new PrintWriter(err, true))
            .execute(arguments);
    return new Outcome(exitCode, out.toString(), err.toString());
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          simulat                                                 | 2 | Did you mean: shoal simulate
          plan @none --nodes 2 --capacity-items 9 --out @p        | 2 | there is no such file
          plan @trace --nodes 0 --capacity-items 9 --out @p       | 2 | not a whole number from 1
          plan @trace --nodes 300 --capacity-items 9 --out @p     | 2 | a fleet has at most 256
          plan @trace --nodes 2 --capacity-items 9 --out @no/p    | 1 | cannot write
          plan @trace --nodes 2 --capacity-items 9 --out @p --strategy Best     | 2 | not one of Auto
          plan @trace --nodes 2 --capacity-items 9 --out @p --from @good.yaml   | 2 | this is not a plan
          plan @trace --nodes 2 --capacity-items 9 --out @p --from @null.json   | 2 | this is not a plan
          plan @trace --nodes 2 --capacity-items 9 --out @p --strategy None     | 2 | makes no plan
          simulate @trace --nodes 2 --capacity-items 9 --router dns             | 2 | --router
          simulate @trace --nodes 2 --capacity-items 9 --zones 3                | 2 | Each zone needs one
          up -f @good.yaml --state @s --attached -1                             | 2 | a number from 0 to 64
          up -f @good.yaml --state @s --attached 2 --upstream http://localhost:1 | 2 | once for each attached node
          replay @trace --state @nowhere                          | 1 | Start one with
          replay @trace --state @nowhere --rate 0                 | 2 | --rate must be above 0
          status --state @nowhere -o yaml                         | 2 | --output
          set key --state @nowhere                                | 2 | either a VALUE or -f
          set key value -f @trace --state @nowhere                | 2 | either a VALUE or -f
          set key -f @trace --state @nowhere                      | 2 | over the limit of 1 MiB
          set key value --ttl 0 --state @nowhere                  | 2 | not a whole number from 1
          get caf\uFFFD --state @nowhere                          | 2 | not text in this locale
          record --out @trace --state @nowhere                    | 2 | exists already
          dashboard --port 70000 --state @nowhere                 | 2 | at most 65535
          completion fish                                         | 2 | SHELL
          up -f @bad.yaml --state @s                              | 2 | spec.replica
          up -f @good.yaml --state @s --upstream 127.0.0.1:1      | 2 | once for each node
          up -f @good.yaml --state @s --upstream https://127.0.0.1    | 2 | not plain HTTP
          up -f @good.yaml --state @s --upstream http://127.0.0.1/a   | 2 | more than a host and a port
          """)
  void aMistakeGetsAMessageAndNoStackTrace(String line, int exitCode, String message) {
    Outcome outcome = shoal(line);

    assertThat(outcome.err()).contains(message).doesNotContain("\tat ", "Exception");
    assertThat(outcome.exitCode()).isEqualTo(exitCode);
    assertThat(outcome.out()).isEmpty();
  }

  @Test
  void everyCommandHasAnExampleAndIsCompleted() {
    String script = shoal("completion bash").out();

    for (String name : ShoalCommand.commandLine().getSubcommands().keySet()) {
      assertThat(script).contains("_picocli_shoal_" + name);
      if (!name.equals("help")) {
        assertThat(shoal(name + " --help").out()).contains("Example", "shoal " + name + " ");
      }
    }
  }

  @Test
  void planWritesRoutesToWhereTheObjectsAreAndStandsByThem() throws IOException {
    String plan = "plan @trace --nodes 4 --capacity-items 50 --out @plan";
    assertThat(shoal(plan).exitCode()).isZero();

    JsonNode file = new ObjectMapper().readTree(directory.resolve("plan").toFile());
    assertThat(file.get("nodes").asInt()).isEqualTo(4);
    assertThat(file.get("routes")).hasSize(200);
    assertThat(file.get("placements").get("3:0")).contains(file.get("routes").get("/3").get(0));
    assertThat(shoal(plan + " --from @plan").out()).contains("Copies to move: 0.");
  }

  @Test
  void aReportHasPlotsAndKeepsTheNameOfTheTraceAsText() throws IOException {
    Files.move(directory.resolve("trace"), directory.resolve("<b>&"));

    for (String command : List.of("plan --out @plan", "simulate")) {
      assertThat(shoal(command + " @<b>& --nodes 4 --capacity-items 50 --report @page").exitCode())
          .isZero();

      assertThat(Files.readString(directory.resolve("page")))
          .contains("<svg", "&lt;b&gt;&amp;")
          .doesNotContain("<b>", "NaN");
    }
  }

  @Test
  void whereOnlyRecencyHelpsSimulateMakesNoPlanAndCostsWhatANearCacheDoes() throws IOException {
    Random random = new Random(1);
    StringBuilder trace = new StringBuilder();
    for (int i = 0; i < 20_000; i++) {
      String keys =
          random
              .ints(5, i / 4, i / 4 + 100)
              .distinct()
              .mapToObj(String::valueOf)
              .collect(Collectors.joining(","));
      trace.append("{\"request\":\"/%d\",\"reads\":[%s]}\n".formatted(random.nextInt(500), keys));
    }
    Files.writeString(directory.resolve("trace"), trace);

    JsonNode figures =
        new ObjectMapper()
            .readTree(shoal("simulate @trace --nodes 4 --capacity-items 150 --json").out());

    assertThat(figures.get("plans").asInt()).isZero();
    assertThat(figures.get("load").asDouble()).isLessThan(1.1);
    assertThat(figures.get("cost").asDouble())
        .isLessThan(1.05 * figures.at("/baselines/hash-near/cost").asDouble());
  }

  /** No URL comes twice, so only a router that sees the keys can tell where a request belongs. */
  @Test
  @Tag("A4")
  void theHttpRouterSeesNoKeysAndNoneMakesNoPlan() throws IOException {
    Random random = new Random(1);
    StringBuilder trace = new StringBuilder();
    for (int i = 0; i < 8000; i++) {
      int first = 10 * random.nextInt(16);
      String keys =
          IntStream.range(first, first + 10)
              .mapToObj(String::valueOf)
              .collect(Collectors.joining(","));
      trace.append("{\"request\":\"/%d\",\"reads\":[%s]}\n".formatted(i, keys));
    }
    Files.writeString(directory.resolve("trace"), trace);
    String simulate = "simulate @trace --nodes 4 --capacity-items 50 --json ";

    JsonNode cache = new ObjectMapper().readTree(shoal(simulate + "--router cache").out());
    JsonNode http = new ObjectMapper().readTree(shoal(simulate + "--router http").out());
    JsonNode none = new ObjectMapper().readTree(shoal(simulate + "--strategy None").out());

    // The first plan comes only after a quarter of the counted requests.
    assertThat(cache.get("local").asDouble()).isGreaterThan(0.7);
    assertThat(http.get("local").asDouble()).isLessThan(0.4);
    assertThat(none.get("plans").asInt()).isZero();
    assertThat(none.get("cost")).isEqualTo(cache.at("/baselines/Shoal without plans/cost"));
  }

  @Test
  void preferringTheOwnZoneKeepsRequestsInItAndPlansStillPay() throws IOException {
    Path trace = directory.resolve("trace");
    Files.write(trace, Files.readAllLines(trace).subList(0, 8000));
    String simulate =
        "simulate @trace --nodes 4 --capacity-items 100 --zones 2 --json --report @page";

    JsonNode figures = new ObjectMapper().readTree(shoal(simulate).out());

    assertThat(directory.resolve("page"))
        .content()
        .contains(">Shoal, own zone first</text>", ">round-robin</text>");
    assertThat(figures.at("/zones/anyZone/crossingRequests").asDouble()).isBetween(0.45, 0.55);
    assertThat(figures.at("/zones/anyZone/cost")).isEqualTo(figures.get("cost"));
    assertThat(figures.at("/zones/ownZone/crossingRequests").asDouble(-1)).isZero();
    assertThat(figures.at("/zones/ownZone/local").asDouble())
        .isGreaterThan(figures.at("/baselines/Shoal without plans/local").asDouble());
  }

  @Test
  void attachedNodesAreRefusedInSnapshotMode() throws IOException {
    Files.writeString(
        directory.resolve("snapshot.yaml"),
        """
        apiVersion: cache.shoal.dev/v1alpha1
        kind: CacheCluster
        metadata: {name: shop}
        spec: {replicas: 1, consistency: {mode: Snapshot}}
        """);

    var refused = shoal("up -f @snapshot.yaml --state @s --attached 1");

    assertThat(refused.exitCode()).isEqualTo(2);
    assertThat(refused.err()).contains("do not work in Snapshot mode");
  }

  @Test
  void simulateBeatsBothBaselinesAndRepeatsItself() throws IOException {
    String simulate = "simulate @trace --nodes 4 --capacity-items 50 --json";
    String json = shoal(simulate).out();

    JsonNode figures = new ObjectMapper().readTree(json);
    assertThat(figures.fieldNames())
        .toIterable()
        .containsExactlyInAnyOrder(
            "local", "remote", "miss", "cost", "load", "plans", "moved", "baselines");
    assertThat(figures.get("local").asDouble()).isGreaterThan(0.95);
    assertThat(figures.at("/baselines/hash-near/local").asDouble()).isBetween(0.25, 0.5);
    assertThat(figures.at("/baselines/round-robin/local").asDouble()).isBetween(0.2, 0.3);
    assertThat(shoal(simulate).out()).isEqualTo(json);
  }
}
