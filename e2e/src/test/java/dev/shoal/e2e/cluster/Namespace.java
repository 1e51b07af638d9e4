package dev.shoal.e2e.cluster;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** A namespace that enforces restricted Pod Security, and kubectl within it. */
public record Namespace(ExternalCommand tool, String name) implements AutoCloseable {
  public static final String BUSYBOX_IMAGE =
      ChartInstallation.IS_LOCAL ? "localhost/pause:1" : "busybox:1.37";

  /** The program in {@link #BUSYBOX_IMAGE}. */
  public static final String BUSYBOX = ChartInstallation.IS_LOCAL ? "/busybox" : "busybox";

  /** Far longer than any step takes, so that only a real fault reaches it. */
  private static final Duration AWAIT_TIMEOUT = Duration.ofMinutes(4);

  private static final ObjectMapper JSON = new ObjectMapper();

  static Namespace create(ExternalCommand kubectl, String name) {
    Namespace namespace = new Namespace(kubectl.with("--namespace=" + name), name);
    namespace.kubectl("create", "namespace", name);
    namespace.kubectl("label", "namespace", name, "pod-security.kubernetes.io/enforce=restricted");
    namespace.waitFor("serviceaccount/default", "create");
    return namespace;
  }

  public String kubectl(String... words) {
    return tool.with(words).run();
  }

  public void apply(String manifest) {
    tool.with("apply", "--filename=-").run(manifest);
  }

  public static String manifest(String name, String spec) {
    return "apiVersion: cache.shoal.dev/v1alpha1\nkind: CacheCluster\nmetadata: {name: %s}\nspec: %s\n"
        .formatted(name, spec);
  }

  public void createFleet(String fleet, String spec) {
    apply(manifest(fleet, spec));
  }

  /** Asks for an eviction, as {@code kubectl drain} does. */
  public ExternalCommand.Result evict(String pod, boolean dryRun) {
    return tool.with(
            "create",
            "--filename=-",
            "--raw=/api/v1/namespaces/%s/pods/%s/eviction%s"
                .formatted(name, pod, dryRun ? "?dryRun=All" : ""))
        .attempt(
            "{\"apiVersion\": \"policy/v1\", \"kind\": \"Eviction\", \"metadata\": {\"name\": \"%s\"}}"
                .formatted(pod));
  }

  /** The shoal command, with this kubectl and its flags. */
  public ExternalCommand shoal(String... words) {
    Path folder = Path.of(tool.words().getFirst()).getParent();
    String path = (folder == null ? "" : folder + File.pathSeparator) + System.getenv("PATH");
    return ExternalCommand.of("env", "PATH=" + path, "bin/shoal")
        .with(words)
        .with(tool.words().stream().skip(1).toArray(String[]::new));
  }

  public String podOf(String component) {
    return get("pods", "--selector=app.kubernetes.io/component=" + component)
        .at("/items/0/metadata/name")
        .asText();
  }

  public String metrics(String pod, int port) {
    return fetch(pod, port, "/metrics");
  }

  /** Asks a pod for a page, through the API server. */
  public String fetch(String pod, int port, String path) {
    return kubectl(
        "get", "--raw=/api/v1/namespaces/%s/pods/%s:%d/proxy%s".formatted(name, pod, port, path));
  }

  /** Adds up the series with this prefix on a metrics page, and fails if there are none. */
  public static double sum(String page, String series) {
    return page.lines()
        .filter(line -> line.startsWith(series))
        .map(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
        .reduce(Double::sum)
        .orElseThrow(() -> new AssertionError("No " + series + " in:\n" + page));
  }

  /** Runs BusyBox beside the pod's first container, as Shoal's image may have no shell. */
  public String peek(String pod, String... arguments) {
    return peekAt(pod, get("pod/" + pod).at("/spec/containers/0/name").asText(), arguments);
  }

  /** Runs BusyBox among the processes of one of the pod's containers. */
  public String peekAt(String pod, String target, String... arguments) {
    String container = "peek-" + System.nanoTime();
    kubectl(
        "patch",
        "pod",
        pod,
        "--subresource=ephemeralcontainers",
        "--patch="
            + """
            spec:
              ephemeralContainers:
                - name: %s
                  image: %s
                  command: [%s]
                  args: %s
                  targetContainerName: %s
                  securityContext: {runAsNonRoot: true, runAsUser: 65532, allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
            """
                .formatted(container, BUSYBOX_IMAGE, BUSYBOX, JSON.valueToTree(arguments), target));
    waitFor(
        "pod/" + pod,
        "jsonpath={.status.ephemeralContainerStatuses[?(@.name==\"%s\")].state.terminated}"
            .formatted(container));
    return kubectl("logs", pod, "--container=" + container);
  }

  public void patch(String resource, String yaml) {
    kubectl("patch", resource, "--type=merge", "--patch=" + yaml);
  }

  public JsonNode get(String... words) {
    return json(tool.with("get", "--output=json").with(words).run());
  }

  public List<String> names(String... words) {
    return tool.with("get", "--output=name").with(words).run().lines().toList();
  }

  public JsonNode condition(String resource, String type) {
    return get(resource)
        .at("/status/conditions")
        .valueStream()
        .filter(condition -> condition.get("type").asText().equals(type))
        .findAny()
        .orElse(JSON.missingNode());
  }

  public void waitFor(String resource, String event) {
    kubectl("wait", resource, "--for=" + event, "--timeout=" + AWAIT_TIMEOUT.toSeconds() + "s");
  }

  /** Polls until the answer meets the condition, and returns that answer. */
  public static <T> T eventually(String what, Callable<T> question, Predicate<T> acceptable) {
    return await(what)
        .atMost(AWAIT_TIMEOUT)
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofSeconds(1))
        .until(question, acceptable);
  }

  public static JsonNode json(String text) {
    try {
      return JSON.readTree(text);
    } catch (JsonProcessingException e) {
      throw new AssertionError("Not JSON: " + text, e);
    }
  }

  /** Describes the namespace's state, to help explain a failed test. */
  String describe() {
    StringBuilder text = new StringBuilder();
    Consumer<ExternalCommand> quote =
        command -> {
          ExternalCommand.Result result = command.attempt("");
          text.append("\n$ kubectl ")
              .append(String.join(" ", command.words().subList(1, command.words().size())))
              .append('\n')
              .append(result.out())
              .append(result.err());
        };
    quote.accept(tool.with("get", "cacheclusters,cacheplans,pods", "--output=wide"));
    quote.accept(
        tool.with(
            "get",
            "cacheclusters,configmaps",
            "--field-selector=metadata.name!=kube-root-ca.crt",
            "--output=yaml"));
    quote.accept(tool.with("events"));
    for (String pod :
        tool.with("get", "pods", "--output=name").attempt("").out().lines().toList()) {
      quote.accept(
          tool.with("logs", pod, "--all-containers", "--prefix", "--tail=60", "--ignore-errors"));
    }
    return text.toString();
  }

  /** Does not wait, so that the next test can start meanwhile. */
  @Override
  public void close() {
    kubectl("delete", "namespace", name, "--ignore-not-found", "--wait=false");
  }
}
