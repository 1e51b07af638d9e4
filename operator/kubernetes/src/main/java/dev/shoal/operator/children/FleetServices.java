package dev.shoal.operator.children;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.CacheClusterSpec;
import dev.shoal.crds.cluster.SpecEnumNames;
import dev.shoal.protocol.pod.Listener;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.ServiceBuilder;
import io.fabric8.kubernetes.api.model.ServicePort;
import io.fabric8.kubernetes.api.model.ServicePortBuilder;
import java.util.List;

/** The four Services of a CacheCluster. */
final class FleetServices {
  private static final String HEADLESS = "None";
  private static final int HTTP_PORT = 80;

  private FleetServices() {}

  /** With an application it serves only HTTP, so that a LoadBalancer does not publish the cache. */
  static Service front(CacheCluster cluster) {
    CacheClusterSpec spec = cluster.getSpec();
    return service(cluster, ChildNames.of(cluster).cluster(), PodComponent.FLEET)
        .editSpec()
        .withType(SpecEnumNames.nameOf(spec.service().type()))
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
        .withPort(servicePort)
        .withNewTargetPort(listener.defaultPort())
        .build();
  }
}
