package dev.shoal.analyzer.overview;

import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.Overview;
import dev.shoal.fleet.v1.RequestSample;
import dev.shoal.protocol.routing.RequestTypeDisplayNames;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The busiest request types of the last seconds, and the nodes that served them. */
final class DashboardRequestTypes {
  private static final int MAX_SHOWN = 10;
  private static final int TYPES_KEPT = 1024;
  private static final int MAX_NAME_CHARS = 300;
  private static final double DECAY_MILLIS = 4000;

  private static final class Calls {
    final String name;
    final Map<String, Double> byNode = new HashMap<>();
    double total;

    Calls(String name) {
      this.name = name.length() <= MAX_NAME_CHARS ? name : name.substring(0, MAX_NAME_CHARS) + "…";
    }
  }

  private final Map<Long, Calls> byType = new HashMap<>();

  /**
   * How long sampling has gone on, with the same exponential decay as the counts of calls, so that
   * their quotient is a rate.
   */
  private double sampledMillis;

  void record(NodeReport report) {
    for (RequestSample sample : report.getRequestsList()) {
      if (sample.getKeysCount() > 0) {
        double weight = sample.getCalls() * Math.max(1, report.getSampleWeight());
        Calls calls =
            byType.computeIfAbsent(
                sample.getRequestType(), _ -> new Calls(RequestTypeDisplayNames.of(sample)));
        calls.total += weight;
        calls.byNode.merge(report.getName(), weight, Double::sum);
      }
    }
    if (byType.size() > 2 * TYPES_KEPT) {
      byType.values().retainAll(Set.copyOf(busiest(TYPES_KEPT)));
    }
  }

  void decay(long passedMillis) {
    double factor = Math.exp(-passedMillis / DECAY_MILLIS);
    sampledMillis = sampledMillis * factor + DECAY_MILLIS * (1 - factor);
    for (Calls calls : byType.values()) {
      calls.total *= factor;
      calls.byNode.replaceAll((_, count) -> count * factor);
    }
    byType.values().removeIf(calls -> calls.total < 0.1);
  }

  void clear() {
    byType.clear();
    sampledMillis = 0;
  }

  void addTo(Overview.Builder overview) {
    for (Calls calls : busiest(MAX_SHOWN)) {
      Overview.RequestType.Builder type = overview.addRequestTypesBuilder().setName(calls.name);
      type.setCalls((float) (1000 * calls.total / Math.max(1000, sampledMillis)));
      calls.byNode.forEach((node, count) -> type.putNodes(node, (float) (count / calls.total)));
    }
  }

  private List<Calls> busiest(int count) {
    return byType.values().stream()
        .sorted(Comparator.comparingDouble(calls -> -calls.total))
        .limit(count)
        .toList();
  }
}
