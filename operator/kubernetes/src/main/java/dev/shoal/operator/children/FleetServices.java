package dev.shoal.operator.children;

import static java.util.Objects.requireNonNullElse;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.CacheClusterSpec;
import dev.shoal.crds.cluster.SpecEnumNames;
import dev.shoal.protocol.pod.Listener;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.ServiceBuilder;
import io.fabric8.kubernetes.api.model.ServicePort;
import io.fabric8.kubernetes.api.model.ServicePortBuilder;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The four Services of a CacheCluster. */
final class FleetServices {
  private static final String HEADLESS = "None";
  private static final int HTTP_PORT = 80;

  private FleetServices() {}

  /**
   * Builds the Service that has the CacheCluster's name. With an application it serves only HTTP,
   * so that a LoadBalancer does not publish the cache.
   */
  static Service front(CacheCluster cluster) {
    CacheClusterSpec spec = cluster.getSpec();
    return service(cluster, ChildNames.of(cluster).cluster(), PodComponent.FLEET)
        .editMetadata()
        .addToAnnotations(spec.service().annotations())
        .endMetadata()
        .editSpec()
        .withType(SpecEnumNames.nameOf(spec.service().type()))
        .withLoadBalancerClass(spec.service().loadBalancerClass())
        .withLoadBalancerSourceRanges(
            requireNonNullElse(spec.service().loadBalancerSourceRanges(), List.of()))
        .withPorts(
            spec.application() == null
                ? cachePorts(spec)
                : List.of(port(Listener.SIDECAR_HTTP, HTTP_PORT)))
        .endSpec()
        .build();
  }

  static Service nodes(CacheCluster cluster) {
    return service(cluster, ChildNames.of(cluster).nodes(), PodComponent.FLEET)
        .editSpec()
        .withClusterIP(HEADLESS)
        .withPorts(cachePorts(cluster.getSpec()))
        .endSpec()
        .build();
  }

  static Service analyzer(CacheCluster cluster) {
    return service(cluster, ChildNames.of(cluster).analyzer(), PodComponent.ANALYZER)
        .editSpec()
        .withPorts(port(Listener.ANALYZER_GRPC), port(Listener.ANALYZER_HTTP))
        .endSpec()
        .build();
  }

  /** Analyzer pods must find each other before they can be ready. */
  static Service analyzerPeers(CacheCluster cluster) {
    return service(cluster, ChildNames.of(cluster).analyzerPeers(), PodComponent.ANALYZER)
        .editSpec()
        .withClusterIP(HEADLESS)
        .withPublishNotReadyAddresses(true)
        .withPorts(port(Listener.ANALYZER_HAZELCAST))
        .endSpec()
        .build();
  }

  private static ServiceBuilder service(CacheCluster cluster, String name, PodComponent component) {
    return new ServiceBuilder()
        .withMetadata(ChildOwnership.metadata(cluster, name))
        .withNewSpec()
        .withSelector(component.selector(ChildNames.of(cluster)))
        .endSpec();
  }

  private static List<ServicePort> cachePorts(CacheClusterSpec spec) {
    return PodListeners.publishedProtocols(spec).stream().map(FleetServices::port).toList();
  }

  private static ServicePort port(Listener listener) {
    return port(listener, listener.defaultPort());
  }

  private static ServicePort port(Listener listener, int servicePort) {
    return new ServicePortBuilder()
        .withName(listener.key())
        .withAppProtocol(appProtocol(listener))
        .withPort(servicePort)
        .withNewTargetPort(listener.defaultPort())
        .build();
  }

  /**
   * A service mesh such as Istio infers the protocol from a port's name unless this is set. It
   * would parse a port named {@code grpc} as plain HTTP/2, although Shoal speaks TLS there.
   */
  private static @Nullable String appProtocol(Listener listener) {
    return switch (listener) {
      case CACHE_GRPC, ANALYZER_GRPC, SIDECAR_PEER -> "tls";
      case MEMCACHED, REDIS, ANALYZER_HAZELCAST -> "tcp";
      case SIDECAR_HTTP, ANALYZER_HTTP, NODE_ADMIN, SIDECAR_ADMIN -> null;
    };
  }
}
