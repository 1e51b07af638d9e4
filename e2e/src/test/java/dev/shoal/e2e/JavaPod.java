package dev.shoal.e2e;

import static dev.shoal.e2e.cluster.Namespace.eventually;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.shoal.e2e.cluster.ChartInstallation;
import dev.shoal.e2e.cluster.Namespace;
import dev.shoal.e2e.cluster.TemporaryFolder;
import dev.shoal.e2e.probe.MemcachedWorkload;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import net.spy.memcached.MemcachedClient;

/** A pod in Shoal's image that runs a Java program, as restricted Pod Security allows. */
record JavaPod(String name, Map<String, String> labels, List<String> secrets) {
  private static final String PROBES = "probes";

  /** The auction's jar names the Java client in its manifest, under whatever version that has. */
  static final String CLASS_PATH = "/probes/*:/opt/shoal/lib/shoal-auction.jar";

  JavaPod(String name) {
    this(name, Map.of(), List.of());
  }

  /** Runs one of the programs in {@code probe}, which travel in a ConfigMap. */
  void runProbe(Namespace namespace, Class<?> program, Object... arguments) {
    uploadProbes(namespace);
    run(
        namespace,
        Stream.concat(
            Stream.of("-cp", CLASS_PATH, program.getName()),
            Stream.of(arguments).map(String::valueOf)));
  }

  /** Each Secret is mounted at /NAME, and the first is the Java client's. */
  void run(Namespace namespace, Stream<String> arguments) {
    List<String> command =
        Stream.concat(
                Stream.of(
                    "java",
                    "-Xmx160m",
                    "-XX:+UseSerialGC",
                    "-XX:TieredStopAtLevel=1",
                    "--sun-misc-unsafe-memory-access=allow"),
                arguments)
            .toList();
    namespace.apply(
        """
        apiVersion: v1
        kind: Pod
        metadata: {name: %s, labels: %s}
        spec:
          restartPolicy: Never
          enableServiceLinks: false
          securityContext: {runAsNonRoot: true, seccompProfile: {type: RuntimeDefault}}
          volumes: [{name: probes, configMap: {name: probes, optional: true}}%s]
          containers:
            - name: main
              image: "%s"
              imagePullPolicy: IfNotPresent
              command: %s
              env: [%s]
              volumeMounts: [{name: probes, mountPath: /probes}%s]
              resources: {requests: {cpu: 50m}}
              securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
        """
            .formatted(
                name,
                json(labels),
                eachSecret(", {name: %1$s, secret: {secretName: %1$s}}"),
                ChartInstallation.IMAGE,
                json(command),
                secrets.isEmpty()
                    ? ""
                    : "{name: SHOAL_TLS_DIR, value: /%s}".formatted(secrets.getFirst()),
                eachSecret(", {name: %1$s, mountPath: /%1$s}")));
    eventually(
        "pod " + name + " to start",
        () -> namespace.get("pod/" + name).at("/status/phase").asText(),
        phase -> !phase.equals("Pending"));
  }

  /** Waits for the program to end, and returns what it printed. */
  String output(Namespace namespace) {
    namespace.waitFor("pod/" + name, "jsonpath={.status.containerStatuses[0].state.terminated}");
    return namespace.kubectl("logs", name);
  }

  private String eachSecret(String pattern) {
    return secrets.stream().map(pattern::formatted).collect(joining());
  }

  private static JsonNode json(Object value) {
    return new ObjectMapper().valueToTree(value);
  }

  private static void uploadProbes(Namespace namespace) {
    if (!namespace.names("configmap", PROBES, "--ignore-not-found").isEmpty()) {
      return;
    }
    try (TemporaryFolder scratch = TemporaryFolder.create()) {
      Path jar = scratch.path().resolve("probes.jar");
      String folder = MemcachedWorkload.class.getPackageName().replace('.', '/');
      assertThat(
              ToolProvider.findFirst("jar")
                  .orElseThrow()
                  .run(
                      System.out,
                      System.err,
                      "-cf",
                      jar.toString(),
                      "-C",
                      homeOf(MemcachedWorkload.class),
                      folder))
          .isZero();
      namespace.kubectl(
          "create",
          "configmap",
          PROBES,
          "--from-file=" + jar,
          "--from-file=" + homeOf(MemcachedClient.class));
    } catch (IOException | URISyntaxException e) {
      throw new IllegalStateException("Cannot pack the probes", e);
    }
  }

  private static String homeOf(Class<?> type) throws URISyntaxException {
    return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI()).toString();
  }
}
