package dev.shoal.packaging;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** Runs {@code shoal up}, and the commands for a running fleet, as a user would. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class LocalFleetIT {
  private static final Duration AWAIT_TIMEOUT = Duration.ofMinutes(4);
  private static final String MARKUP = "/<img src=x onerror=document.body.remove()>";
  private static final Pattern LOCAL_SHARE = Pattern.compile("id=\"local\">[0-9]+%");
  private static final String MANIFEST =
      """
      apiVersion: cache.shoal.dev/v1alpha1
      kind: CacheCluster
      metadata: {name: shop}
      spec: {replicas: 3, node: {memory: 192Mi}}
      """;

  private final ObjectMapper json = new ObjectMapper();
  private final List<Process> started = new ArrayList<>();
  private Path directory;
  private Process up;

  @BeforeAll
  void startAFleetThroughASymlink(@TempDir Path scratch) throws IOException {
    directory = scratch;
    Files.createSymbolicLink(directory.resolve("shoal"), Path.of("../bin/shoal").toAbsolutePath());
    Files.writeString(directory.resolve("cluster.yaml"), MANIFEST);
    Files.writeString(directory.resolve("trace.jsonl"), trace());
    up = shoal("up.out", "up -f cluster.yaml --state state --capacity-items 100");
    await().atMost(AWAIT_TIMEOUT).until(() -> !up.isAlive() || Files.exists(fleetFile()));
  }

  @AfterAll
  void stopWhatStillRuns() throws InterruptedException {
    for (Process process : started) {
      process.destroy();
      process.waitFor();
    }
  }

  @Test
  @Order(1)
  void itLearnsATrace() throws Exception {
    JsonNode planned = await().atMost(AWAIT_TIMEOUT).until(this::replay, it -> local(it) > 0.95);

    assertThat(planned.get("miss").asDouble()).isLessThan(0.05);
    assertThat(directory.resolve("up.out")).content().contains("Plan 1 proposed (FirstPlan)");
  }

  @Test
  @Order(2)
  void bytesThatAreSetAreGotUntilTheyAreDeletedAndAWatchSeesIt() throws Exception {
    byte[] value = {0, -1, '\r', '\n', 'x'};
    Files.write(directory.resolve("value"), value);
    Process watch = shoal("watch.out", "status --watch -o json --state state");
    await().atMost(AWAIT_TIMEOUT).until(() -> linesOf("watch.out") > 0);

    await()
        .atMost(AWAIT_TIMEOUT)
        .until(() -> run("set logo -f value --ttl 600 --state state") == 0);
    assertThat(run("get logo --state state")).isZero();
    assertThat(directory.resolve("out")).hasBinaryContent(value);
    assertThat(run("delete logo other --state state")).isZero();
    assertThat(directory.resolve("out")).hasContent("Deleted 1 of 2.");
    assertThat(run("get logo -o json --state state")).isOne();
    assertThat(directory.resolve("out")).content().contains("\"outcome\":\"miss\"");

    await().atMost(AWAIT_TIMEOUT).until(() -> linesOf("watch.out") > 1);
    watch.destroy();
  }

  @Test
  @Order(3)
  void aRecordingThatIsInterruptedIsATraceOfTheTraffic() throws Exception {
    Path recorded = directory.resolve("recorded.jsonl.gz");
    Process record = shoal("record.out", "record --out recorded.jsonl.gz --state state");
    await().atMost(AWAIT_TIMEOUT).until(() -> replay() != null && Files.size(recorded) > 5000);
    record.destroy();
    record.waitFor();

    assertThat(run("plan recorded.jsonl.gz --nodes 3 --capacity-items 100 --out plan")).isZero();
    assertThat(json.readTree(directory.resolve("plan").toFile()).get("routes").has("/7")).isTrue();
  }

  @Test
  @Order(4)
  void theDashboardShowsTheFleetAndKeepsAUrlAsText() throws Exception {
    assumeTrue(Chromium.find().isPresent() || System.getenv("CI") != null, "needs Chromium");
    Files.writeString(
        directory.resolve("markup.jsonl"),
        "{\"request\":\"%s\",\"reads\":[\"a\"]}\n".formatted(MARKUP).repeat(30_000));
    Process traffic = shoal("traffic.out", "replay markup.jsonl --state state --rate 300");
    assertThat(run("dashboard --state state")).isZero();
    String url = Files.readString(directory.resolve("out")).strip();

    // The headline steps once a second, so it may show the traffic later than the tables do.
    String page =
        await()
            .atMost(AWAIT_TIMEOUT)
            .until(
                () -> Chromium.find().orElseThrow().render(url, directory),
                it -> it.contains("onerror") && LOCAL_SHARE.matcher(it).find());
    traffic.destroy();

    assertThat(page)
        .contains("&lt;img src=x", "shop-2", "FirstPlan", "<canvas")
        .doesNotContain("<img", "NaN", "undefined", "does not answer");
  }

  @Test
  @Order(5)
  void theDashboardIsRefusedToAnotherHostNameAndToAnotherAddress() throws Exception {
    assumeTrue(System.getProperty("os.name").equals("Linux"), "127.0.0.2 is loopback on Linux");

    assertThat(statusOf("/dashboard/overview", "localhost", "127.0.0.1")).contains("200");
    assertThat(statusOf("/dashboard/overview", "shop.example", "127.0.0.1")).contains("403");
    assertThat(statusOf("/dashboard/samples", "localhost", "127.0.0.2")).contains("403");
    assertThat(statusOf("/dashboard/samples?cursor=x", "[::1]:1", "127.0.0.1")).contains("400");
    assertThat(statusOf("/metrics", "shop.example", "127.0.0.2")).contains("200");
  }

  @Test
  @Order(6)
  void everyProgramLogsJsonOnRequest() throws IOException {
    for (String program : List.of("analyzer", "sidecar", "shop-0")) {
      assertThat(Files.readAllLines(directory.resolve("state/logs/" + program + ".log")))
          .filteredOn(line -> !line.startsWith("Picked up "))
          .isNotEmpty()
          .allSatisfy(line ->
              assertThat(json.readTree(line).fieldNames())
                  .toIterable()
                  .contains("timestamp", "level", "loggerName", "message"));
    }
  }

  @Test
  @Order(7)
  void itReplacesADeadNodeAndLeavesNothingWhenKilled() throws Exception {
    long dead = pidOfFirstNode();
    ProcessHandle.of(dead).orElseThrow().destroyForcibly();
    await().atMost(AWAIT_TIMEOUT).until(() -> pidOfFirstNode() != dead);
    await().atMost(AWAIT_TIMEOUT).until(this::replay, it -> local(it) > 0.95);

    List<ProcessHandle> children = up.descendants().toList();
    Path nodeMemory = dataDirectory(ProcessHandle.of(pidOfFirstNode()).orElseThrow());
    assertThat(nodeMemory).isNotEmptyDirectory();
    up.destroyForcibly();
    await().atMost(AWAIT_TIMEOUT).until(() -> children.stream().noneMatch(LocalFleetIT::runs));
    assertThat(nodeMemory.getParent()).doesNotExist();
  }

  /** 180 pages, each of which reads ten objects from one of nine sets of thirty. */
  private static String trace() {
    return new Random(1)
        .ints(3000, 0, 180)
        .mapToObj(page ->
            IntStream.range(0, 10)
                .mapToObj(key -> "\"" + page % 9 + ":" + (page / 9 * 2 + key) % 30 + "\"")
                .collect(
                    Collectors.joining(",", "{\"request\":\"/" + page + "\",\"reads\":[", "]}\n")))
        .collect(Collectors.joining());
  }

  private JsonNode replay() throws IOException, InterruptedException {
    Process replay = shoal("replay.out", "replay trace.jsonl --state state --rate 600 --json");
    assertThat(replay.waitFor(AWAIT_TIMEOUT.toSeconds(), TimeUnit.SECONDS)).isTrue();
    assertThat(replay.exitValue()).isZero();
    return json.readTree(directory.resolve("replay.out").toFile());
  }

  /** Returns the exit code, and leaves the output in the file {@code out}. */
  private int run(String arguments) throws IOException, InterruptedException {
    Process process = shoal("out", arguments);
    assertThat(process.waitFor(AWAIT_TIMEOUT)).isTrue();
    return process.exitValue();
  }

  private long linesOf(String file) throws IOException {
    return Files.readAllLines(directory.resolve(file)).size();
  }

  private String statusOf(String path, String host, String from) throws IOException {
    URI analyzer = URI.create(json.readTree(fleetFile().toFile()).at("/analyzer/url").asText());
    try (Socket socket =
        new Socket(analyzer.getHost(), analyzer.getPort(), InetAddress.ofLiteral(from), 0)) {
      String request = "GET %s HTTP/1.1\r\nHost: %s\r\n\r\n".formatted(path, host);
      socket.getOutputStream().write(request.getBytes(StandardCharsets.US_ASCII));
      return new String(socket.getInputStream().readNBytes(12), StandardCharsets.US_ASCII);
    }
  }

  private Process shoal(String output, String arguments) throws IOException {
    List<String> command = new ArrayList<>(List.of(directory.resolve("shoal").toString()));
    command.addAll(List.of(arguments.split(" ")));
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().put("SHOAL_JSON_LOGS", "true");
    Process process =
        builder
            .directory(directory.toFile())
            .redirectOutput(directory.resolve(output).toFile())
            .redirectError(Redirect.INHERIT)
            .start();
    started.add(process);
    return process;
  }

  private Path fleetFile() {
    return directory.resolve("state/fleet.json");
  }

  private long pidOfFirstNode() throws IOException {
    return json.readTree(fleetFile().toFile()).at("/nodes/0/pid").asLong();
  }

  private static double local(JsonNode figures) {
    return figures.get("local").asDouble();
  }

  private static Path dataDirectory(ProcessHandle node) {
    return Stream.of(node.info().arguments().orElseThrow())
        .filter(argument -> argument.startsWith("--data-dir="))
        .map(argument -> Path.of(argument.substring("--data-dir=".length())))
        .findAny()
        .orElseThrow();
  }

  /** A zombie process that nothing reaps still counts as alive, but it no longer has a command. */
  private static boolean runs(ProcessHandle process) {
    return process.isAlive() && process.info().command().isPresent();
  }
}
