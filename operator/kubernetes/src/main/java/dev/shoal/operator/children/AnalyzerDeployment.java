package dev.shoal.operator.children;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.CacheClusterSpec;
import dev.shoal.protocol.pod.Listener;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.apps.DeploymentBuilder;
import java.util.List;

/**
 * Builds the Deployment of the analyzer pods. Their planning settings come from fleet control and
 * are not in the pod template, so changing those does not restart them.
 */
final class AnalyzerDeployment {
  private static final Quantity MEMORY = new Quantity("640Mi");
  private static final List<String> JVM_FLAGS =
      List.of(
          "-Xmx320m",
          "-XX:+UseSerialGC",
          "-XX:+ExitOnOutOfMemoryError",
          "--enable-native-access=ALL-UNNAMED",
          "--sun-misc-unsafe-memory-access=allow");

  private AnalyzerDeployment() {}

  static Deployment of(CacheCluster cluster, ShoalImage image, boolean hasFleet) {
    ChildNames names = ChildNames.of(cluster);
    CacheClusterSpec spec = cluster.getSpec();
    return new DeploymentBuilder()
        .withMetadata(ChildOwnership.metadata(cluster, names.analyzer()))
        .withNewSpec()
        .withReplicas(hasFleet ? spec.analyzer().replicas() : 0)
        .withNewSelector()
        .withMatchLabels(PodComponent.ANALYZER.selector(names))
        .endSelector()
        .withTemplate(
            PodTemplates.template(cluster, image, PodComponent.ANALYZER)
                .editSpec()
                .withContainers(container(names, image))
                .endSpec()
                .build())
        .endSpec()
        .build();
  }

  private static Container container(ChildNames names, ShoalImage image) {
    return ContainerProbes.addTo(
        image
            .container("analyzer", "analyzer/quarkus-run.jar", JVM_FLAGS)
            .addToEnv(
                variable("SHOAL_LISTEN", PodTemplates.ANY_ADDRESS),
                variable("SHOAL_TLS_DIR", PodTemplates.TLS_PATH))
            .addAllToEnv(PodListeners.variables(Listener.OF_ANALYZER))
            .addToEnv(
                variable("SHOAL_HAZELCAST_DNS", names.host(names.analyzerPeers())),
                variable("SHOAL_CLUSTER_NAME", names.namespace() + "." + names.cluster()))
            .withPorts(PodListeners.containerPorts(Listener.OF_ANALYZER))
            .withResources(ContainerResources.shared("100m", MEMORY)),
        Listener.ANALYZER_HTTP.defaultPort());
  }

  private static EnvVar variable(String name, String value) {
    return new EnvVar(name, value, null);
  }
}
