package dev.shoal.operator.children;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.CacheClusterSpec;
import dev.shoal.crds.fleet.SpecEnumNames;
import dev.shoal.protocol.pod.Ports;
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
                : List.of(port("http", HTTP_PORT, Ports.SIDECAR_HTTP)))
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
        .withPorts(port("grpc", Ports.ANALYZER_GRPC), port("http", Ports.ANALYZER_HTTP))
        .endSpec()
        .build();
  }

  /** Analyzer pods must find each other before they can be ready. */
  static Service analyzerPeers(CacheCluster cluster) {
    return service(cluster, ChildNames.of(cluster).analyzerPeers(), PodComponent.ANALYZER)
        .editSpec()
        .withClusterIP(HEADLESS)
        .withPublishNotReadyAddresses(true)
        .withPorts(port("hazelcast", Ports.ANALYZER_HAZELCAST))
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
    ServicePort grpc = port("grpc", Ports.GRPC);
    return spec.service().memcached()
        ? List.of(grpc, port("memcached", Ports.MEMCACHED))
        : List.of(grpc);
  }

  private static ServicePort port(String name, int port) {
    return port(name, port, port);
  }

  private static ServicePort port(String name, int port, int target) {
    return new ServicePortBuilder().withName(name).withPort(port).withNewTargetPort(target).build();
  }
}
