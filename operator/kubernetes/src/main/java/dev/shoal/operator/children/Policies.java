package dev.shoal.operator.children;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.protocol.transport.Ports;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyBuilder;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyIngressRuleBuilder;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudgetBuilder;
import java.util.Map;

/** What guards a CacheCluster's pods from other pods and from evictions. */
final class Policies {
  private Policies() {}

  /** Hazelcast's open edition has no authentication, so only other analyzer pods may reach it. */
  static NetworkPolicy analyzerNetwork(CacheCluster cluster) {
    Names names = Names.of(cluster);
    Map<String, String> analyzers = Component.ANALYZER.selector(names);
    return new NetworkPolicyBuilder()
        .withMetadata(Ownership.metadata(cluster, names.analyzer()))
        .withNewSpec()
        .withNewPodSelector()
        .withMatchLabels(analyzers)
        .endPodSelector()
        .withPolicyTypes("Ingress")
        .withIngress(
            allow(Ports.ANALYZER_GRPC).build(),
            allow(Ports.ANALYZER_HTTP).build(),
            allow(Ports.ANALYZER_HAZELCAST)
                .addNewFrom()
                .withNewPodSelector()
                .withMatchLabels(analyzers)
                .endPodSelector()
                .endFrom()
                .build())
        .endSpec()
        .build();
  }

  /** One pod at a time, which a fleet of any size can meet. */
  static PodDisruptionBudget fleetDisruption(CacheCluster cluster) {
    Names names = Names.of(cluster);
    return new PodDisruptionBudgetBuilder()
        .withMetadata(Ownership.metadata(cluster, names.cluster()))
        .withNewSpec()
        .withNewMaxUnavailable(1)
        .withUnhealthyPodEvictionPolicy("AlwaysAllow")
        .withNewSelector()
        .withMatchLabels(Component.FLEET.selector(names))
        .endSelector()
        .endSpec()
        .build();
  }

  private static NetworkPolicyIngressRuleBuilder allow(int port) {
    return new NetworkPolicyIngressRuleBuilder().addNewPort().withNewPort(port).endPort();
  }
}
