package dev.shoal.operator.children;

import dev.shoal.crds.cluster.AnalyzerSpec;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.CacheClusterSpec;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.spec.AnalyzerJvmFlags;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.apps.DeploymentBuilder;
import java.util.ArrayList;
import java.util.List;

/**
 * Builds the Deployment of the analyzer pods. Their planning settings come from fleet control and
 * are not in the pod template, so changing those does not restart them.
 */
final class AnalyzerDeployment {
  private static final List<String> ACCESS_FLAGS =
      List.of("--enable-native-access=ALL-UNNAMED", "--sun-misc-unsafe-memory-access=allow");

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
                .withContainers(container(names, image, spec.analyzer()))
                .endSpec()
                .build())
        .endSpec()
        .build();
  }

  private static Container container(ChildNames names, ShoalImage image, AnalyzerSpec spec) {
    List<String> jvmFlags = new ArrayList<>(AnalyzerJvmFlags.of(spec));
    jvmFlags.addAll(ACCESS_FLAGS);
    Quantity memory = new Quantity(Long.toString(spec.memoryBytes()));
    return ContainerProbes.addTo(
        image
            .container("analyzer", "analyzer/quarkus-run.jar", jvmFlags)
            .addToEnv(
                variable("SHOAL_LISTEN", PodTemplates.ANY_ADDRESS),
                variable("SHOAL_TLS_DIR", PodTemplates.TLS_PATH))
            .addAllToEnv(PodListeners.variables(Listener.OF_ANALYZER))
            .addToEnv(
                variable("SHOAL_HAZELCAST_DNS", names.host(names.analyzerPeers())),
                variable("SHOAL_CLUSTER_NAME", names.namespace() + "." + names.cluster()))
            .withPorts(PodListeners.containerPorts(Listener.OF_ANALYZER))
            .withResources(ContainerResources.shared(new Quantity("100m"), memory)),
        Listener.ANALYZER_HTTP.defaultPort());
  }

  private static EnvVar variable(String name, String value) {
    return new EnvVar(name, value, null);
  }
}
