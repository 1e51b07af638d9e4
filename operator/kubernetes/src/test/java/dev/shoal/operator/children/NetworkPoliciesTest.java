package dev.shoal.operator.children;

import static dev.shoal.operator.ClusterFixtures.rules;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.operator.ClusterFixtures;
import io.fabric8.kubernetes.api.model.ContainerPort;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class NetworkPoliciesTest {
  private static final String NARROW =
      """
      {application: {image: shop}, service: {memcached: true},
       networkPolicy: {clients: [{podSelector: {matchLabels: {app.kubernetes.io/component: batch}}}],
                       monitors: [{podSelector: {matchLabels: {app.kubernetes.io/component: prometheus}}}]}}\
      """;

  @Test
  void eachPortIsOpenToItsUsersAlone() {
    NetworkPolicies policies =
        new NetworkPolicies(ClusterFixtures.cluster(NARROW), ClusterFixtures.OPERATOR);

    assertThat(rules(policies.fleet()))
        .containsExactlyInAnyOrder(
            "7400: fleet analyzer operator injected attached batch",
            "7401: prometheus",
            "11211: batch",
            "7480: ",
            "7481: fleet injected",
            "7482: prometheus");
    assertThat(rules(policies.analyzer()))
        .containsExactlyInAnyOrder(
            "7410: fleet analyzer operator attached", "7411: prometheus", "7412: analyzer");
  }

  @Test
  void noPolicySelectsAnAttachedPod() {
    CacheCluster cluster = ClusterFixtures.cluster("{attach: {port: 8080}}");

    assertThat(new NetworkPolicies(cluster, ClusterFixtures.OPERATOR).all())
        .hasSize(2)
        .allSatisfy(policy ->
            assertThat(policy.getSpec().getPodSelector().getMatchLabels())
                .containsKey(ChildOwnership.CLUSTER_LABEL));
  }

  @Test
  void byDefaultTheCertificateAloneGuardsTheCacheApi() {
    assertThat(
            rules(
                new NetworkPolicies(ClusterFixtures.cluster("{}"), ClusterFixtures.OPERATOR)
                    .fleet()))
        .containsExactly("7400: ", "7401: ");
  }

  @Test
  void everyPortOfAFleetPodButTheApplicationsHasARule() {
    PodSpec pod =
        ClusterFixtures.child(StatefulSet.class, NARROW).getSpec().getTemplate().getSpec();

    assertThat(ClusterFixtures.child(NetworkPolicy.class, NARROW).getSpec().getIngress())
        .map(rule -> rule.getPorts().getFirst().getPort().getIntVal())
        .containsExactlyInAnyOrderElementsOf(
            Stream.concat(pod.getInitContainers().stream(), pod.getContainers().stream())
                .filter(container -> !container.getName().equals(ChildNames.APPLICATION_CONTAINER))
                .flatMap(container -> container.getPorts().stream())
                .map(ContainerPort::getContainerPort)
                .toList());
  }

  @Test
  @Tag("O7")
  void theApplicationCanBeClosedToAllButItsClients() {
    CacheCluster cluster =
        ClusterFixtures.cluster(
            "{application: {image: shop}, networkPolicy: {httpClients: [{podSelector: {matchLabels: {app.kubernetes.io/component: ingress}}}]}}");

    assertThat(rules(new NetworkPolicies(cluster, ClusterFixtures.OPERATOR).fleet()))
        .contains("7480: fleet injected ingress");
  }

  @Test
  @Tag("O7")
  void thePoliciesCanBeTurnedOff() {
    assertThat(
            ChildResources.of(
                ClusterFixtures.cluster("{networkPolicy: {enabled: false}}"),
                ClusterFixtures.IMAGE,
                ClusterFixtures.OPERATOR,
                3))
        .isNotEmpty()
        .noneMatch(NetworkPolicy.class::isInstance);
  }

  @Test
  @Tag("O10")
  void anOperatorOnTheHostNetworkIsNotShutOut() {
    NetworkPolicies policies =
        new NetworkPolicies(
            ClusterFixtures.cluster(NARROW), new OperatorLocation("shoal-system", true));

    assertThat(rules(policies.fleet())).contains("7400: ", "11211: batch");
    assertThat(rules(policies.analyzer())).contains("7410: ", "7412: analyzer");
  }

  private static List<String> rules(NetworkPolicy policy) {
    return policy.getSpec().getIngress().stream()
        .map(rule ->
            rule.getPorts().getFirst().getPort().getIntVal()
                + ": "
                + rule.getFrom().stream()
                    .map(peer -> peer.getPodSelector().getMatchLabels())
                    .map(labels ->
                        labels.getOrDefault(
                            "app.kubernetes.io/component",
                            labels.containsKey(AttachedContainer.LABEL) ? "attached" : "injected"))
                    .collect(joining(" ")))
        .toList();
  }
}
