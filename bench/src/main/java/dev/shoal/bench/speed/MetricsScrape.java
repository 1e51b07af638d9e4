package dev.shoal.bench.speed;

import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;

/** One scrape of a node's {@code /metrics}: each series by its name with its labels. */
record MetricsScrape(Map<String, Double> series) {
  static MetricsScrape scrape(String adminAddress) throws IOException {
    URI page = URI.create("http://" + adminAddress + "/metrics");
    try (InputStream text = page.toURL().openConnection(Proxy.NO_PROXY).getInputStream()) {
      return parse(new String(text.readAllBytes(), StandardCharsets.UTF_8));
    }
  }

  static MetricsScrape parse(String text) {
    return new MetricsScrape(
        text.lines()
            .filter(line -> line.startsWith("shoal_node_") && line.contains("_total"))
            .collect(
                Collectors.toMap(
                    line -> line.substring(0, line.lastIndexOf(' ')),
                    line -> Double.valueOf(line.substring(line.lastIndexOf(' ') + 1)))));
  }

  /** How much each counter has grown. */
  MetricsScrape since(MetricsScrape earlier) {
    Map<String, Double> growth = new HashMap<>(series);
    growth.replaceAll((name, value) -> value - earlier.series.getOrDefault(name, 0.0));
    return new MetricsScrape(growth);
  }

  /** The sum of a counter over its labels. A counter that the node lacks is an error. */
  double total(String name) {
    return series.entrySet().stream()
        .filter(entry -> entry.getKey().equals(name) || entry.getKey().startsWith(name + "{"))
        .mapToDouble(Map.Entry::getValue)
        .reduce(Double::sum)
        .orElseThrow(() -> new IllegalStateException("the node has no metric " + name));
  }

  /** The share of a counter that has this value of its one label. */
  double percent(String name, String label, String value) {
    return 100 * series.getOrDefault(name + "{" + label + "=\"" + value + "\"}", 0.0) / total(name);
  }
}
