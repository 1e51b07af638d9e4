package dev.shoal.operator.rollout;

import static dev.shoal.operator.ClusterFixtures.LATEST;
import static dev.shoal.operator.ClusterFixtures.control;
import static dev.shoal.operator.ClusterFixtures.pods;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.control.FleetStatus;
import dev.shoal.control.scaling.FleetDemand;
import dev.shoal.crds.cluster.AutoscalingStatus;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.CacheClusterStatus;
import dev.shoal.operator.ClusterFixtures;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FleetSizerTest {
  private static final String SCALED = "autoscaling: {minReplicas: 2, maxReplicas: 5}";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          replicas: 7                   | 3 | 7
          replicas: 7, paused: true     | 3 | 3
          replicas: 7, AUTO             | 0 | 5
          replicas: 0, AUTO             | 0 | 2
          replicas: 7, AUTO             | 3 | 3
          paused: true, AUTO            | 9 | 9
          """)
  void theSizeFollowsTheSpecAPauseOrTheAutoscaler(String spec, int present, int wanted) {
    assertThat(size(ClusterFixtures.cluster("{" + spec.replace("AUTO", SCALED) + "}"), present))
        .isEqualTo(wanted);
  }

  @Test
  @Tag("K20")
  void aNewLeaderKeepsTheSizeThatWasChosen() {
    CacheCluster cluster = ClusterFixtures.cluster("{" + SCALED + "}");
    cluster.setStatus(
        new CacheClusterStatus(
            1,
            5,
            5,
            null,
            null,
            null,
            new AutoscalingStatus(4, "Surplus", "", ""),
            null,
            null,
            List.of(),
            null));

    assertThat(size(cluster, 5)).isEqualTo(4);
  }

  @ParameterizedTest
  @Tag("O12")
  @CsvSource({"200m, 3", "1, 2"})
  void aFleetThatUsesAllOfItsCpuRequestGrows(String request, int wanted) {
    CacheCluster cluster =
        ClusterFixtures.cluster("{node: {cpu: %s}, %s}".formatted(request, SCALED));
    FleetStatus idle = control("AA");
    // Each of the two nodes gets a fifth of a CPU.
    FleetDemand demand = new FleetDemand(0.4, OptionalDouble.empty(), List.of());
    ObservedFleet fleet =
        new ObservedFleet(
            2,
            pods(LATEST, LATEST),
            Optional.of(
                new FleetStatus(
                    idle.view(),
                    idle.nodes(),
                    true,
                    List.of(),
                    idle.analyzer(),
                    Optional.empty(),
                    Optional.of(demand),
                    Map.of())));
    FleetSizer sizer = new FleetSizer();

    sizer.of(cluster, fleet, Instant.EPOCH, 0);

    assertThat(sizer.of(cluster, fleet, Instant.EPOCH, Duration.ofSeconds(61).toNanos()).replicas())
        .isEqualTo(wanted);
  }

  private static int size(CacheCluster cluster, int present) {
    return new FleetSizer()
        .of(cluster, new ObservedFleet(present, List.of(), Optional.empty()), Instant.EPOCH, 0)
        .replicas();
  }
}
