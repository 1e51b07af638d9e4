package dev.shoal.spec;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.control.DesiredFleet;
import dev.shoal.crds.cluster.CacheClusterSpec;
import dev.shoal.crds.manifest.InvalidManifestException;
import dev.shoal.crds.manifest.ManifestReader;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.fleet.v1.RequestTypeRule;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class DesiredFleetMapperTest {
  @Test
  void choicesReachControlAndNodesAsTheManifestSpellsThem() throws Exception {
    CacheClusterSpec spec =
        specOf(
            """
            spec:
              node: {memory: 1Gi, cores: 2, pinning: Required, capacityItems: 1500}
              consistency: {mode: Eventual}
              routing: {ignoredParameters: [sid*], requestTypeHeader: x-tenant, healthCheckPath: /up, preferOwnZone: true}
              planning: {strategy: None, window: 1m30s, driftThresholdPercent: 5, approval: Manual}
            """);

    DesiredFleet fleet = DesiredFleetMapper.of(spec, List.of(), "analyzer:7410", Set.of(2));

    assertThat(fleet.consistency()).isEqualTo(Consistency.CONSISTENCY_EVENTUAL);
    assertThat(fleet.automaticApproval()).isFalse();
    assertThat(fleet.httpRules().getIgnoredParametersList()).containsExactly("sid*");
    assertThat(fleet.httpRules().getRequestTypeHeader()).isEqualTo("x-tenant");
    assertThat(fleet.httpRules().getHealthCheckPath()).isEqualTo("/up");
    assertThat(fleet.httpRules().getPreferOwnZone()).isTrue();
    assertThat(fleet.planning())
        .isEqualTo(
            PlanningSettings.newBuilder()
                .setStrategy("None")
                .setReplication("CostBased")
                .setWindowMillis(90_000)
                .setDriftThresholdPercent(5)
                .setPlacement("Live")
                .build());
    assertThat(NodeFlags.of(spec.node(), spec.consistency()))
        .containsExactly(
            "--memory=1073741824", "--pinning=Required", "--cores=2", "--capacity-items=1500");
  }

  @Test
  void requestTypeRulesReachTheViewInTheirOrder() throws Exception {
    CacheClusterSpec spec =
        specOf(
            """
            spec:
              routing:
                requestTypes:
                  - {cookie: __Host-session}
                  - {pathPrefix: /api, header: Authorization}
                  - {pathPrefix: /api, queryParameter: "user[id]"}
                  - {pathPrefix: /cafés/, pathSegments: 2}
            """);

    assertThat(
            DesiredFleetMapper.of(spec, List.of(), "", Set.of()).httpRules().getRequestTypesList())
        .containsExactly(
            RequestTypeRule.newBuilder().setPathPrefix("/").setCookie("__Host-session").build(),
            RequestTypeRule.newBuilder().setPathPrefix("/api").setHeader("Authorization").build(),
            RequestTypeRule.newBuilder()
                .setPathPrefix("/api")
                .setQueryParameter("user[id]")
                .build(),
            RequestTypeRule.newBuilder().setPathPrefix("/cafés/").setPathSegments(2).build());
  }

  @Test
  void snapshotModeReachesBothControlAndNodes() throws Exception {
    CacheClusterSpec spec =
        specOf(
            """
            spec: {consistency: {mode: Snapshot}}
            """);

    assertThat(DesiredFleetMapper.of(spec, List.of(), "", Set.of()).consistency())
        .isEqualTo(Consistency.CONSISTENCY_SNAPSHOT);
    assertThat(NodeFlags.of(spec.node(), spec.consistency())).contains("--snapshot=Eager");
  }

  private static CacheClusterSpec specOf(String yaml) throws InvalidManifestException {
    String head =
        "apiVersion: cache.shoal.dev/v1alpha1\nkind: CacheCluster\nmetadata: {name: shop}\n";
    return ManifestReader.parse(head + yaml).getSpec();
  }
}
