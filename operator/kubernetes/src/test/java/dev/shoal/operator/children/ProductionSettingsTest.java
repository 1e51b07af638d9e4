package dev.shoal.operator.children;

import static dev.shoal.operator.ClusterFixtures.child;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shoal.operator.ClusterFixtures;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.TopologySpreadConstraint;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks what zones, meshes, autoscalers and load balancers need from the objects of a fleet. */
class ProductionSettingsTest {
  private static PodTemplateSpec fleetPod(String spec) {
    return child(StatefulSet.class, spec).getSpec().getTemplate();
  }

  private static PodTemplateSpec analyzerPod(String spec) {
    return child(Deployment.class, spec).getSpec().getTemplate();
  }

  private static List<HasMetadata> children(String spec) {
    return ChildResources.of(
        ClusterFixtures.cluster(spec), ClusterFixtures.IMAGE, ClusterFixtures.OPERATOR, 3);
  }

  @Test
  @Tag("O4")
  void aProbesNamedPortIsTheApplications() {
    Container application =
        fleetPod(
                """
                {application: {image: shop, port: 3000, readinessProbe: {httpGet: {path: /up, port: http}},
                  livenessProbe: {tcpSocket: {port: web}}, startupProbe: {httpGet: {port: 9000}}}}\
                """)
            .getSpec()
            .getContainers()
            .getFirst();

    assertThat(application.getReadinessProbe().getHttpGet().getPort().getIntVal()).isEqualTo(3000);
    assertThat(application.getReadinessProbe().getHttpGet().getPath()).isEqualTo("/up");
    assertThat(application.getLivenessProbe().getTcpSocket().getPort().getIntVal()).isEqualTo(3000);
    assertThat(application.getStartupProbe().getHttpGet().getPort().getIntVal()).isEqualTo(9000);
  }

  @Test
  @Tag("O6")
  void podsAreSpreadByZoneAndByMachineEvenWithoutZones() {
    assertThat(List.of(fleetPod("{}").getSpec(), analyzerPod("{}").getSpec()))
        .allSatisfy(pod -> {
          assertThat(pod.getTopologySpreadConstraints())
              .extracting(TopologySpreadConstraint::getTopologyKey)
              .containsExactly("topology.kubernetes.io/zone", "kubernetes.io/hostname");
          assertThat(
                  pod.getAffinity()
                      .getPodAntiAffinity()
                      .getPreferredDuringSchedulingIgnoredDuringExecution())
              .hasSize(1);
        });
    assertThat(fleetPod("{podTemplate: {topologySpreadConstraints: []}}").getSpec().getAffinity())
        .isNull();
  }

  @Test
  @Tag("O7")
  void aLoadBalancerCanBeInternalAndNarrow() {
    Service front =
        child(
            Service.class,
            "{service: {type: LoadBalancer, annotations: {internal: 'true'}, loadBalancerClass: example.com/lb, loadBalancerSourceRanges: [192.0.2.0/24]}}");

    assertThat(front.getMetadata().getAnnotations()).containsEntry("internal", "true");
    assertThat(front.getSpec().getLoadBalancerClass()).isEqualTo("example.com/lb");
    assertThat(front.getSpec().getLoadBalancerSourceRanges()).containsExactly("192.0.2.0/24");
  }

  @Test
  @Tag("O8")
  void noMeshTakesATlsPortForPlainText() {
    assertThat(
            children("{service: {memcached: true}}").stream()
                .filter(Service.class::isInstance)
                .map(Service.class::cast)
                .flatMap(service -> service.getSpec().getPorts().stream())
                .map(port -> port.getPort() + " " + port.getAppProtocol()))
        .containsOnly("7400 tls", "7410 tls", "11211 tcp", "7412 tcp", "7411 null");
  }

  @ParameterizedTest
  @Tag("O9")
  @CsvSource({"null, 60, 45", "300, 300, 285"})
  void theDrainsTimeFollowsTheGracePeriod(String given, long grace, int drain) {
    PodSpec pod =
        fleetPod("{podTemplate: {terminationGracePeriodSeconds: %s}}".formatted(given)).getSpec();

    assertThat(pod.getTerminationGracePeriodSeconds()).isEqualTo(grace);
    assertThat(pod.getContainers().getFirst().getArgs()).contains("--drain-timeout=" + drain);
  }

  @Test
  @Tag("O11")
  void noVolumeOnDiskKeepsAMachineFromBeingRemoved() {
    assertThat(List.of(fleetPod("{application: {image: shop}}"), analyzerPod("{}")))
        .allSatisfy(pod ->
            assertThat(pod.getSpec().getVolumes())
                .filteredOn(volume ->
                    volume.getEmptyDir() != null && volume.getEmptyDir().getMedium() == null)
                .extracting(Volume::getName)
                .containsExactly(
                    pod.getMetadata().getAnnotations().get(EvictableVolumes.ANNOTATION)));
    assertThat(
            fleetPod(
                    "{podTemplate: {annotations: {%s: own}}}"
                        .formatted(EvictableVolumes.ANNOTATION))
                .getMetadata()
                .getAnnotations())
        .containsEntry(EvictableVolumes.ANNOTATION, "own,shoal-scratch");
  }

  @Test
  @Tag("O12")
  void theCpuOfTheNodeAndTheSidecarCanBeSet() {
    PodSpec pod =
        fleetPod("{node: {cpu: 750m}, sidecar: {cpu: '0.25'}, application: {image: shop}}")
            .getSpec();

    assertThat(pod.getInitContainers().getFirst().getResources().getRequests().get("cpu"))
        .hasToString("750m");
    assertThat(pod.getContainers().getLast().getResources().getRequests().get("cpu"))
        .hasToString("250m");
    assertThatThrownBy(() -> ClusterFixtures.cluster("{node: {cpu: 1, cores: 1}}"))
        .hasMessageContaining("remove spec.node.cpu or spec.node.cores");
    assertThatThrownBy(() -> ClusterFixtures.cluster("{node: {cpu: lots}}"))
        .hasMessageContaining("such as 250m or 1");
  }

  @Test
  @Tag("O15")
  void eachGroupOfObjectsCanBeLabelledApart() {
    String spec =
        """
        {podTemplate: {labels: {team: a}},
         childMetadata: {fleetPods: {labels: {for: fleet}}, analyzerPods: {annotations: {for: analyzer}},
           otherObjects: {labels: {for: others, cache.shoal.dev/cluster: other}}}}\
        """;

    assertThat(fleetPod(spec).getMetadata().getLabels())
        .containsEntry("team", "a")
        .containsEntry("for", "fleet");
    assertThat(fleetPod(spec).getMetadata().getAnnotations()).doesNotContainKey("for");
    assertThat(analyzerPod(spec).getMetadata().getLabels())
        .containsEntry("team", "a")
        .doesNotContainKey("for");
    assertThat(analyzerPod(spec).getMetadata().getAnnotations()).containsEntry("for", "analyzer");
    assertThat(children(spec))
        .allSatisfy(object ->
            assertThat(object.getMetadata().getLabels())
                .containsEntry("for", "others")
                .containsEntry("cache.shoal.dev/cluster", "shop"));
  }
}
