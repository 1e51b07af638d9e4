package dev.shoal.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/** A fleet that a build's {@code shoal up} runs, seen only as its user would see it. */
final class SampledFleet {
  static final String TRACE = "trace.jsonl";
  static final String RECORDED_TRACE = "recorded.jsonl.gz";
  static final String PLAN = "plan.json";

  /** The size of fleet that the trace suits. */
  static final String SIZE = " --nodes 2 --capacity-items 40";

  private static final int MAX_ATTEMPTS = 5;
  private static final JsonNode NO_PLANS =
      PublicSurface.JSON.valueToTree(Map.of("plans", List.of()));

  private final ShoalCommandRunner shoal;
  private final Process up;

  /** Returns once the fleet is ready. It ends when the runner is closed. */
  SampledFleet(ShoalCommandRunner shoal, int nodes, int capacityItems) throws IOException {
    this.shoal = shoal;
    Files.writeString(
        shoal.file("cluster.yaml"),
        """
        apiVersion: cache.shoal.dev/v1alpha1
        kind: CacheCluster
        metadata: {name: shop}
        spec:
          replicas: %d
          node: {memory: 192Mi, capacityItems: %d}
          planning: {window: 2s}
        """
            .formatted(nodes, capacityItems));
    up = shoal.start("up -f cluster.yaml --state state");
    await("fleet.json")
        .atMost(ShoalCommandRunner.TIMEOUT)
        .until(() -> !up.isAlive() || Files.exists(shoal.file("state/fleet.json")));
    assertThat(up.isAlive())
        .withFailMessage("'shoal up' failed:%n%s", Files.readString(shoal.file("up.err")))
        .isTrue();
  }

  /** A fleet of the {@link #SIZE} that the trace suits. */
  static SampledFleet forTrace(ShoalCommandRunner shoal) throws IOException {
    return new SampledFleet(shoal, 2, 40);
  }

  /** The admin port of each program. fleet.json lists all of them but the sidecar's. */
  Map<String, URI> adminPorts() throws IOException {
    return Map.of(
        "node", URI.create("http://" + address("/nodes/0/admin")),
        "sidecar",
            URI.create("http://127.0.0.1:" + flagOf("shoal-lb-sidecar.jar", "--admin-port=")),
        "analyzer", URI.create(address("/analyzer/url")));
  }

  Path storeFile() {
    return Path.of(flagOf("shoal-cache-node.jar", "--data-dir="), "store");
  }

  int memcachedPort() throws IOException {
    return URI.create("tcp://" + address("/nodes/0/memcached")).getPort();
  }

  /**
   * Runs each command that prints or writes JSON, other than the demo. A null or an empty list says
   * nothing about a type, so each command is repeated under traffic until its values are there.
   */
  Map<String, JsonNode> sampleJson() throws IOException, InterruptedException {
    Map<String, JsonNode> samples = new TreeMap<>();
    samples.put("fleet.json", shoal.jsonFile("state/fleet.json"));
    samples.put("shoal get", withRetries(this::setAndGet));

    Files.writeString(shoal.file(TRACE), trace(400));
    Files.writeString(shoal.file("long.jsonl"), trace(100_000));
    Process traffic = shoal.start("replay long.jsonl --state state --rate 200");
    samples.put(
        "shoal plans",
        awaitValues(
            () -> shoal.json("plans --state state --json"),
            "a plan that has been measured",
            json -> !json.equals(NO_PLANS) && hasValues(json, "measured")));
    samples.put(
        "shoal status",
        awaitValues(
            () -> shoal.json("status --state state -o json"),
            "a status with a plan and reads",
            json -> hasValues(json, "plan") && hasValues(json, "reads")));
    samples.put(
        "shoal record",
        awaitValues(
            this::recordTrace,
            "a recorded request that writes",
            json -> !json.isEmpty() && hasValues(json, "writes")));
    traffic.destroy();
    traffic.waitFor();

    samples.put(
        "shoal replay", withRetries(() -> shoal.json("replay " + TRACE + " --state state --json")));
    samples.put("shoal simulate", shoal.json("simulate " + TRACE + SIZE + " --json"));
    shoal.run("plan " + TRACE + SIZE + " --out " + PLAN);
    samples.put(PLAN, shoal.jsonFile(PLAN));
    return samples;
  }

  static List<JsonNode> readTrace(Path gzipped) throws IOException {
    try (InputStream in = new GZIPInputStream(Files.newInputStream(gzipped))) {
      return PublicSurface.JSON
          .readerFor(JsonNode.class)
          .<JsonNode>readValues(new String(in.readAllBytes(), UTF_8))
          .readAll();
    }
  }

  private JsonNode setAndGet() throws IOException, InterruptedException {
    shoal.run("set greeting hello --ttl 3600 --state state");
    return shoal.json("get greeting --state state --json");
  }

  private JsonNode recordTrace() throws IOException, InterruptedException {
    Files.deleteIfExists(shoal.file(RECORDED_TRACE));
    shoal.run("record --state state --seconds 3 --out " + RECORDED_TRACE);
    return PublicSurface.JSON.valueToTree(readTrace(shoal.file(RECORDED_TRACE)));
  }

  private interface Sampler {
    JsonNode sample() throws IOException, InterruptedException;
  }

  private static JsonNode awaitValues(Sampler sampler, String what, Predicate<JsonNode> complete) {
    return await(what)
        .atMost(ShoalCommandRunner.TIMEOUT)
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofSeconds(2))
        .until(() -> withRetries(sampler), complete);
  }

  /**
   * On a busy machine a call to the fleet can miss its deadline, which is no break of
   * compatibility. A command that is really broken fails every time.
   */
  private static JsonNode withRetries(Sampler sampler) throws IOException, InterruptedException {
    for (int attempt = 1; ; attempt++) {
      try {
        return sampler.sample();
      } catch (AssertionError failure) {
        if (attempt == MAX_ATTEMPTS) {
          throw failure;
        }
      }
    }
  }

  /**
   * Whether the key has, somewhere in the sample, a value other than null or an empty list. A key
   * that is absent counts too, so that the wait ends and the comparison reports the loss.
   */
  private static boolean hasValues(JsonNode sample, String key) {
    List<JsonNode> values = sample.findValues(key);
    return values.isEmpty()
        || values.stream().anyMatch(value -> value.isArray() ? !value.isEmpty() : !value.isNull());
  }

  /** Forty pages, each of which reads five objects from one of four sets of fifteen. */
  private static String trace(int requests) {
    return new Random(1)
        .ints(requests, 0, 40)
        .mapToObj(page ->
            "{\"request\":\"/%d\",\"reads\":[%s],\"writes\":[%s]}\n"
                .formatted(
                    page,
                    IntStream.range(0, 5)
                        .mapToObj(key -> "\"" + page % 4 + ":" + (page / 4 * 2 + key) % 15 + "\"")
                        .collect(joining(",")),
                    page % 10 == 0 ? "\"visits\"" : ""))
        .collect(joining());
  }

  private String flagOf(String jar, String prefix) {
    return up.descendants()
        .map(process -> process.info().arguments().orElse(new String[0]))
        .filter(arguments -> Stream.of(arguments).anyMatch(argument -> argument.endsWith(jar)))
        .flatMap(Stream::of)
        .filter(argument -> argument.startsWith(prefix))
        .map(argument -> argument.substring(prefix.length()))
        .findFirst()
        .orElseThrow(() -> new AssertionError("'shoal up' runs no " + jar + " with " + prefix));
  }

  private String address(String pointer) throws IOException {
    JsonNode address = shoal.jsonFile("state/fleet.json").at(pointer);
    assertThat(address.isTextual())
        .withFailMessage("Scripts read %s in fleet.json, and it is gone. Restore it.", pointer)
        .isTrue();
    return address.asText();
  }
}
