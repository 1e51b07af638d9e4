package dev.shoal.operator.children;

import dev.shoal.crds.cluster.CacheClusterSpec;
import dev.shoal.protocol.pod.Listener;
import io.fabric8.kubernetes.api.model.ContainerPort;
import io.fabric8.kubernetes.api.model.EnvVar;
import java.util.List;

/** Turns {@link Listener}s into the arguments, variables and ports of containers. */
final class PodListeners {
  private PodListeners() {}

  /** Returns the cache protocols that other pods may call. The rest stay on loopback. */
  static List<Listener> publishedProtocols(CacheClusterSpec spec) {
    return spec.service().memcached()
        ? List.of(Listener.CACHE_GRPC, Listener.MEMCACHED)
        : List.of(Listener.CACHE_GRPC);
  }

  static List<String> arguments(List<Listener> listeners) {
    return listeners.stream().map(listener -> listener.argument(listener.defaultPort())).toList();
  }

  static List<EnvVar> variables(List<Listener> listeners) {
    return listeners.stream()
        .map(listener ->
            new EnvVar(listener.environmentVariable(), "" + listener.defaultPort(), null))
        .toList();
  }

  static List<ContainerPort> containerPorts(List<Listener> listeners) {
    return listeners.stream()
        .map(listener -> PodTemplates.port(listener.containerPortName(), listener.defaultPort()))
        .toList();
  }
}
