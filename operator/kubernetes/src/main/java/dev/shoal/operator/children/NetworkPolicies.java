package dev.shoal.operator.children;

import static java.util.Objects.requireNonNullElse;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.CacheClusterSpec;
import dev.shoal.protocol.pod.Listener;
import io.fabric8.kubernetes.api.model.LabelSelector;
import io.fabric8.kubernetes.api.model.LabelSelectorBuilder;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyBuilder;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyIngressRule;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyIngressRuleBuilder;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyPeer;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyPeerBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Builds the NetworkPolicies of a CacheCluster's pods. They open only the ports that are in use,
 * and each only to the pods that need it. None selects an attached pod, because a policy that
 * selects a pod closes all its other ports.
 */
final class NetworkPolicies {
  private static final List<NetworkPolicyPeer> ANYONE = List.of();

  private final CacheCluster cluster;
  private final ChildNames names;
  private final NetworkPolicyPeer fleetPods;
  private final NetworkPolicyPeer analyzerPods;
  private final NetworkPolicyPeer attachedPods;
  private final NetworkPolicyPeer operatorPods;
  private final List<NetworkPolicyPeer> monitors;

  /**
   * If so, the ports that the operator calls are open to anyone, and mutual TLS alone guards them.
   */
  private final boolean operatorOnHostNetwork;

  NetworkPolicies(CacheCluster cluster, OperatorLocation operator) {
    operatorOnHostNetwork = operator.hostNetwork();
    this.cluster = cluster;
    names = ChildNames.of(cluster);
    fleetPods = pods(PodComponent.FLEET.selector(names));
    analyzerPods = pods(PodComponent.ANALYZER.selector(names));
    attachedPods = pods(Map.of(AttachedContainer.LABEL, names.cluster()));
    operatorPods =
        pods(Map.of("app.kubernetes.io/name", "shoal", "app.kubernetes.io/component", "operator"))
            .edit()
            .withNamespaceSelector(
                matching(Map.of("kubernetes.io/metadata.name", operator.namespace())))
            .build();
    monitors = requireNonNullElse(cluster.getSpec().networkPolicy().monitors(), ANYONE);
  }

  /** Returns both policies, or none if the spec turns them off. */
  List<NetworkPolicy> all() {
    return requireNonNullElse(cluster.getSpec().networkPolicy().enabled(), true)
        ? List.of(fleet(), analyzer())
        : List.of();
  }

  /** The application's own port stays closed: requests reach it through the sidecar. */
  NetworkPolicy fleet() {
    CacheClusterSpec spec = cluster.getSpec();
    NetworkPolicyPeer injected = pods(Map.of(InjectedSidecar.LABEL, names.cluster()));
    List<NetworkPolicyPeer> clients = requireNonNullElse(spec.networkPolicy().clients(), ANYONE);
    List<NetworkPolicyPeer> callers =
        clients.isEmpty() || operatorOnHostNetwork
            ? ANYONE
            : Stream.concat(
                    Stream.of(fleetPods, analyzerPods, operatorPods, injected, attachedPods),
                    clients.stream())
                .toList();
    List<NetworkPolicyIngressRule> rules =
        new ArrayList<>(
            List.of(allow(Listener.CACHE_GRPC, callers), allow(Listener.NODE_ADMIN, monitors)));
    if (spec.service().memcached()) {
      rules.add(allow(Listener.MEMCACHED, clients));
    }
    if (spec.application() != null) {
      List<NetworkPolicyPeer> httpClients =
          requireNonNullElse(spec.networkPolicy().httpClients(), ANYONE);
      rules.add(
          allow(
              Listener.SIDECAR_HTTP,
              httpClients.isEmpty()
                  ? ANYONE
                  : Stream.concat(Stream.of(fleetPods, injected), httpClients.stream()).toList()));
      rules.add(allow(Listener.SIDECAR_PEER, List.of(fleetPods, injected)));
      rules.add(allow(Listener.SIDECAR_ADMIN, monitors));
    }
    return policy(names.cluster(), PodComponent.FLEET, rules);
  }

  /** Hazelcast's open edition has no authentication, so only other analyzer pods may reach it. */
  NetworkPolicy analyzer() {
    return policy(
        names.analyzer(),
        PodComponent.ANALYZER,
        List.of(
            allow(
                Listener.ANALYZER_GRPC,
                operatorOnHostNetwork
                    ? ANYONE
                    : List.of(fleetPods, analyzerPods, operatorPods, attachedPods)),
            allow(Listener.ANALYZER_HTTP, monitors),
            allow(Listener.ANALYZER_HAZELCAST, List.of(analyzerPods))));
  }

  private NetworkPolicy policy(
      String name, PodComponent component, List<NetworkPolicyIngressRule> rules) {
    return new NetworkPolicyBuilder()
        .withMetadata(ChildOwnership.metadata(cluster, name))
        .withNewSpec()
        .withPodSelector(matching(component.selector(names)))
        .withPolicyTypes("Ingress")
        .withIngress(rules)
        .endSpec()
        .build();
  }

  private static NetworkPolicyIngressRule allow(Listener listener, List<NetworkPolicyPeer> from) {
    return new NetworkPolicyIngressRuleBuilder()
        .addNewPort()
        .withNewPort(listener.defaultPort())
        .endPort()
        .withFrom(from)
        .build();
  }

  private static NetworkPolicyPeer pods(Map<String, String> labels) {
    return new NetworkPolicyPeerBuilder().withPodSelector(matching(labels)).build();
  }

  private static LabelSelector matching(Map<String, String> labels) {
    return new LabelSelectorBuilder().withMatchLabels(new TreeMap<>(labels)).build();
  }
}
