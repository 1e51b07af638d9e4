package dev.shoal.operator.children;

import static dev.shoal.operator.ClusterFixtures.child;
import static dev.shoal.operator.ClusterFixtures.cluster;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.operator.ClusterFixtures;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.LocalObjectReference;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.api.model.SecurityContext;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.ServicePort;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeMount;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ChildResourcesTest {
  private static PodSpec fleetPod(String spec) {
    return child(StatefulSet.class, spec).getSpec().getTemplate().getSpec();
  }

  @Test
  void aCacheTierRunsOnlyTheNodeAndServesTheCacheApi() {
    assertThat(fleetPod("{}").getContainers())
        .extracting(Container::getName)
        .containsExactly("cache-node");
    assertThat(child(Service.class, "{}").getSpec().getPorts())
        .extracting(ServicePort::getPort)
        .containsExactly(7400);
  }

  @Test
  void anApplicationStopsAfterItsSidecarAndBeforeItsNode() {
    PodSpec pod = fleetPod("{application: {image: shop}}");

    assertThat(pod.getInitContainers())
        .extracting(Container::getName, Container::getRestartPolicy)
        .containsExactly(tuple("cache-node", "Always"));
    assertThat(pod.getContainers())
        .extracting(
            Container::getName,
            container -> container.getLifecycle().getPreStop().getSleep().getSeconds())
        .containsExactly(tuple("application", 10L), tuple("lb-sidecar", 5L));
  }

  @ParameterizedTest
  @Tag("K17")
  @CsvSource({
    "null, 640Mi, -Xmx320m",
    "512Mi, 512Mi, -Xmx192m",
    "2048Mi, 2Gi, -Xmx1728m",
    "1000000000, 1000000000, -Xmx633m"
  })
  void theAnalyzersHeapFollowsItsMemoryLimit(String memory, String limit, String heap) {
    Container analyzer =
        child(Deployment.class, "{analyzer: {memory: %s}}".formatted(memory))
            .getSpec()
            .getTemplate()
            .getSpec()
            .getContainers()
            .getFirst();

    assertThat(analyzer.getResources().getLimits().get("memory")).hasToString(limit);
    assertThat(analyzer.getResources().getRequests().get("memory")).hasToString(limit);
    assertThat(analyzer.getCommand())
        .startsWith(
            "java",
            heap,
            "-XX:+UseSerialGC",
            "-XX:+ExitOnOutOfMemoryError",
            "--enable-native-access=ALL-UNNAMED",
            "--sun-misc-unsafe-memory-access=allow",
            "-jar");
  }

  @Test
  void aLoadBalancerForAnApplicationDoesNotPublishTheCache() {
    Service front =
        child(
            Service.class,
            "{application: {image: shop}, service: {type: LoadBalancer, memcached: true}}");

    assertThat(front.getSpec().getType()).isEqualTo("LoadBalancer");
    assertThat(front.getSpec().getPorts()).extracting(ServicePort::getName).containsExactly("http");
  }

  @Test
  void redisIsServedOnlyOnLoopbackAndOnlyIfTheSpecAsks() {
    assertThat(fleetPod("{}").getContainers().getFirst().getArgs())
        .noneMatch(flag -> flag.startsWith("--redis"));
    assertThat(fleetPod("{redis: {enabled: true}}").getContainers().getFirst().getArgs())
        .filteredOn(flag -> flag.startsWith("--redis"))
        .containsExactly("--redis-port=6379");
  }

  @Test
  void memcachedStaysOnLoopbackUnlessTheSpecOpensIt() {
    assertThat(fleetPod("{}").getContainers().getFirst().getArgs())
        .noneMatch(flag -> flag.startsWith("--memcached-listen"));
    assertThat(fleetPod("{service: {memcached: true}}").getContainers().getFirst().getArgs())
        .contains("--memcached-listen=0.0.0.0");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "null",
        "{requests: {memory: 2Gi}}",
        "{requests: {cpu: 100m}, limits: {cpu: 1, memory: 1Gi}}"
      })
  void coresMakeEveryContainerGuaranteed(String given) {
    PodSpec pod =
        fleetPod("{node: {cores: 2}, application: {image: shop, resources: %s}}".formatted(given));

    assertThat(
            Stream.concat(pod.getInitContainers().stream(), pod.getContainers().stream())
                .map(Container::getResources))
        .allSatisfy(resources ->
            assertThat(resources.getRequests())
                .isEqualTo(resources.getLimits())
                .containsOnlyKeys("cpu", "memory"));
    assertThat(pod.getInitContainers().getFirst().getResources().getLimits())
        .containsEntry("cpu", new Quantity("2"));
  }

  @Test
  void anApplicationIsRestrictedWhereverItsSpecIsSilent() {
    SecurityContext context =
        fleetPod("{application: {image: shop, securityContext: {runAsNonRoot: false}}}")
            .getContainers()
            .getFirst()
            .getSecurityContext();

    assertThat(context.getRunAsNonRoot()).isFalse();
    assertThat(context.getAllowPrivilegeEscalation()).isFalse();
    assertThat(context.getCapabilities().getDrop()).containsExactly("ALL");
  }

  @Test
  void podsPullWithTheChartsSecretsAndTheSpecs() {
    assertThat(
            fleetPod("{imagePullSecrets: [{name: own}, {name: chart-secret}]}")
                .getImagePullSecrets())
        .extracting(LocalObjectReference::getName)
        .containsExactly("chart-secret", "own");
  }

  @Test
  @Tag("K9")
  @Tag("K10")
  void everyChildIsOwnedAndNoneInheritsALabel() {
    CacheCluster owner = cluster("{}");

    assertThat(ChildResources.of(owner, ClusterFixtures.IMAGE, ClusterFixtures.OPERATOR, 3))
        .allSatisfy(child -> {
          assertThat(ChildResources.KINDS).contains(child.getClass());
          assertThat(child.hasOwnerReferenceFor(owner)).isTrue();
          assertThat(child.getMetadata().getLabels())
              .containsEntry("cache.shoal.dev/cluster", "shop")
              .doesNotContainKey("tracked-by");
        });
  }

  @Test
  @Tag("K18")
  void aLonePodCanBeEvicted() {
    assertThat(
            child(PodDisruptionBudget.class, "{replicas: 1}")
                .getSpec()
                .getMaxUnavailable()
                .getIntVal())
        .isOne();
  }

  @Test
  void overridesReachThePodButCannotChangeItsSelector() {
    PodTemplateSpec pod =
        child(
                StatefulSet.class,
                """
                {podTemplate: {labels: {team: a, cache.shoal.dev/cluster: other}, nodeSelector: {pool: cache},
                  volumes: [{name: settings, configMap: {name: shop}}], topologySpreadConstraints: []},
                 application: {image: shop, volumeMounts: [{name: settings, mountPath: /etc/shop}]}}\
                """)
            .getSpec()
            .getTemplate();

    assertThat(pod.getMetadata().getLabels())
        .containsEntry("team", "a")
        .containsEntry("cache.shoal.dev/cluster", "shop");
    assertThat(pod.getSpec().getNodeSelector()).containsEntry("pool", "cache");
    assertThat(pod.getSpec().getTopologySpreadConstraints()).isEmpty();
    assertThat(pod.getSpec().getVolumes()).extracting(Volume::getName).contains("settings");
    assertThat(pod.getSpec().getContainers().getFirst().getVolumeMounts())
        .as("the application sees the node's memory, but not its key")
        .extracting(VolumeMount::getName, VolumeMount::getReadOnly)
        .containsExactly(
            tuple("shoal-store", true), tuple("shoal-client-tls", true), tuple("settings", null));
  }

  @Test
  void anApplicationFallsBackToTheOtherNodesUnlessItNamesACacheOfItsOwn() {
    assertThat(environmentOf("{application: {image: shop, port: 8080}}"))
        .extracting(EnvVar::getName, EnvVar::getValue)
        .contains(tuple("SHOAL_FALLBACK_ADDRESSES", "shop-nodes.web.svc:7400"));
    assertThat(
            environmentOf(
                "{application: {image: shop, port: 8080, env: [{name: SHOAL_ADDRESS, value: 'other:7400'}]}}"))
        .extracting(EnvVar::getName)
        .containsExactly("SHOAL_ADDRESS");
  }

  private static List<EnvVar> environmentOf(String spec) {
    return FleetStatefulSet.of(ClusterFixtures.cluster(spec), ClusterFixtures.IMAGE, 3)
        .getSpec()
        .getTemplate()
        .getSpec()
        .getContainers()
        .getFirst()
        .getEnv();
  }
}
