package dev.shoal.packaging;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs {@code shoal up} and {@code shoal replay} as a user would, through a symlink. */
class LocalFleetIT {
  private static final Duration PATIENCE = Duration.ofMinutes(4);
  private static final String MANIFEST =
      """
      apiVersion: cache.shoal.dev/v1alpha1
      kind: CacheCluster
      metadata: {name: shop}
      spec: {replicas: 3, node: {memory: 192Mi}}
      """;

  private final ObjectMapper json = new ObjectMapper();
  private final List<Process> started = new ArrayList<>();

  @TempDir Path directory;

  @AfterEach
  void stopWhatStillRuns() throws InterruptedException {
    for (Process process : started) {
      process.destroy();
      process.waitFor();
    }
  }

  @Test
  void aFleetLearnsATraceReplacesADeadNodeAndLeavesNothingWhenKilled() throws Exception {
    Files.createSymbolicLink(directory.resolve("shoal"), Path.of("../bin/shoal").toAbsolutePath());
    Files.writeString(directory.resolve("cluster.yaml"), MANIFEST);
    Files.writeString(directory.resolve("trace.jsonl"), trace());
    Process up = shoal("up.out", "up -f cluster.yaml --state state --capacity-items 100");
    await().atMost(PATIENCE).until(() -> !up.isAlive() || Files.exists(fleetFile()));

    JsonNode planned = await().atMost(PATIENCE).until(this::replay, it -> local(it) > 0.95);
    assertThat(planned.get("miss").asDouble()).isLessThan(0.05);
    assertThat(directory.resolve("up.out")).content().contains("Plan 1 proposed (FirstPlan)");

    long dead = pidOfFirstNode();
    ProcessHandle.of(dead).orElseThrow().destroyForcibly();
    await().atMost(PATIENCE).until(() -> pidOfFirstNode() != dead);
    await().atMost(PATIENCE).until(this::replay, it -> local(it) > 0.95);

    List<ProcessHandle> children = up.descendants().toList();
    Path nodeMemory = dataDirectory(ProcessHandle.of(pidOfFirstNode()).orElseThrow());
    assertThat(nodeMemory).isNotEmptyDirectory();
    up.destroyForcibly();
    await().atMost(PATIENCE).until(() -> children.stream().noneMatch(LocalFleetIT::runs));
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
    assertThat(replay.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)).isTrue();
    assertThat(replay.exitValue()).isZero();
    return json.readTree(directory.resolve("replay.out").toFile());
  }

  private Process shoal(String output, String arguments) throws IOException {
    List<String> command = new ArrayList<>(List.of(directory.resolve("shoal").toString()));
    command.addAll(List.of(arguments.split(" ")));
    Process process =
        new ProcessBuilder(command)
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

  /** An orphan that nothing reaps counts as alive, but has no command any more. */
  private static boolean runs(ProcessHandle process) {
    return process.isAlive() && process.info().command().isPresent();
  }
}
