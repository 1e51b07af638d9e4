package dev.shoal.compatibility;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What running programs serve on their admin ports, which are given by the program's name. */
final class HttpSurface {
  /** No program lists its routes, so a new route is guarded only once it has been added here. */
  private static final Map<String, List<String>> ROUTES =
      Map.of(
          "node", List.of("/healthz", "/readyz", "/metrics"),
          "sidecar", List.of("/", "/healthz", "/readyz", "/metrics", "/route?url=/item/7"),
          "analyzer", List.of("/", "/healthz", "/readyz", "/metrics"),
          "operator", List.of("/q/health/live", "/q/health/ready", "/metrics"));

  /** The other process_* metrics depend on the operating system. */
  private static final Pattern TYPE =
      Pattern.compile("# TYPE ((?:shoal|jvm|process_cpu)_\\w+) (\\w+)");

  private static final Pattern LABEL = Pattern.compile("(\\w+)=\"([^\"]*)\"");
  private static final Duration REQUEST_TIMEOUT = Duration.ofSeconds(60);

  private HttpSurface() {}

  static PublicSurface ofRoutes(Map<String, URI> programs) {
    PublicSurface surface = new PublicSurface();
    for (Map.Entry<String, URI> program : programs.entrySet()) {
      for (String route : ROUTES.get(program.getKey())) {
        HttpResponse<String> response = getOnceAvailable(program.getValue().resolve(route));
        ObjectNode element = surface.element(program.getKey() + " GET " + route);
        element.put("status", response.statusCode());
        if (route.equals("/metrics")) {
          element.put("contentType", response.headers().firstValue("content-type").orElse(""));
        }
      }
    }
    return surface;
  }

  static PublicSurface ofMetrics(Map<String, URI> programs)
      throws IOException, InterruptedException {
    PublicSurface surface = new PublicSurface();
    for (Map.Entry<String, URI> program : programs.entrySet()) {
      ObjectNode metric = null;
      for (String line : get(program.getValue().resolve("/metrics")).body().split("\n")) {
        Matcher type = TYPE.matcher(line);
        if (type.matches()) {
          metric = surface.element(program.getKey() + " " + type.group(1));
          metric.put("type", type.group(2));
        } else if (line.startsWith("#")) {
          metric = null;
        } else if (metric != null) {
          addLabels(metric, line);
        }
      }
    }
    return surface;
  }

  /** A program that is short of CPU can be unready for a moment, which is no change of route. */
  private static HttpResponse<String> getOnceAvailable(URI uri) {
    return await(uri + " to answer with another status than 503")
        .atMost(ShoalCommandRunner.TIMEOUT)
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(500))
        .until(() -> get(uri), response -> response.statusCode() != 503);
  }

  private static HttpResponse<String> get(URI uri) throws IOException, InterruptedException {
    try (HttpClient client = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build()) {
      return client.send(
          HttpRequest.newBuilder(uri).timeout(REQUEST_TIMEOUT).build(),
          HttpResponse.BodyHandlers.ofString());
    }
  }

  private static void addLabels(ObjectNode metric, String sample) {
    for (Matcher label = LABEL.matcher(sample); label.find(); ) {
      addOnce(metric, "labels", label.group(1));
      if (label.group(1).equals("outcome")) {
        addOnce(metric, "outcomes", label.group(2));
      }
    }
  }

  private static void addOnce(ObjectNode metric, String list, String item) {
    if (metric.path(list).valueStream().noneMatch(it -> it.asText().equals(item))) {
      metric.withArray(list).add(item);
    }
  }
}
