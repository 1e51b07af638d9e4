package dev.shoal.operator.children;

import static java.util.Objects.requireNonNullElse;

import dev.shoal.crds.cluster.ApplicationSpec;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.CacheClusterSpec;
import dev.shoal.crds.cluster.PodOverrides;
import dev.shoal.runtime.tls.CertificateRole;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.apps.StatefulSetBuilder;
import java.util.List;

/**
 * Builds the StatefulSet of the fleet pods. With the default policies a broken pod would block the
 * update that fixes it. So pods start in parallel, and are replaced only when the operator deletes
 * them, which it does once they are drained.
 */
final class FleetStatefulSet {
  private static final int DEFAULT_GRACE_SECONDS = 60;

  /**
   * The part of the termination grace period that the node's drain cannot have. The node is told to
   * stop only after the application's preStop sleep and exit, and then finishes its last calls.
   */
  private static final int UNDRAINED_GRACE_SECONDS = 15;

  private FleetStatefulSet() {}

  static StatefulSet of(CacheCluster cluster, ShoalImage image, int replicas) {
    ChildNames names = ChildNames.of(cluster);
    return new StatefulSetBuilder()
        .withMetadata(ChildOwnership.metadata(cluster, names.cluster()))
        .withNewSpec()
        .withReplicas(replicas)
        .withServiceName(names.nodes())
        .withPodManagementPolicy("Parallel")
        .withNewUpdateStrategy()
        .withType("OnDelete")
        .endUpdateStrategy()
        .withNewSelector()
        .withMatchLabels(PodComponent.FLEET.selector(names))
        .endSelector()
        .withTemplate(TemplateHashes.addTo(template(cluster, image), image))
        .endSpec()
        .build();
  }

  private static PodTemplateSpec template(CacheCluster cluster, ShoalImage image) {
    CacheClusterSpec spec = cluster.getSpec();
    ApplicationSpec application = spec.application();
    PodOverrides overrides = spec.podTemplate();
    long graceSeconds =
        requireNonNullElse(overrides.terminationGracePeriodSeconds(), DEFAULT_GRACE_SECONDS);
    Container node = NodeContainer.of(spec, image, graceSeconds - UNDRAINED_GRACE_SECONDS);
    var pod =
        PodTemplates.template(cluster, image, PodComponent.FLEET)
            .editSpec()
            .withTerminationGracePeriodSeconds(graceSeconds)
            .withServiceAccountName(overrides.serviceAccountName())
            .addToVolumes(NodeContainer.STORE)
            .addAllToVolumes(requireNonNullElse(overrides.volumes(), List.of()));
    if (overrides.affinity() != null || overrides.topologySpreadConstraints() != null) {
      pod.withAffinity(overrides.affinity());
    }
    if (overrides.topologySpreadConstraints() != null) {
      pod.withTopologySpreadConstraints(overrides.topologySpreadConstraints());
    }
    if (application == null) {
      pod.withContainers(
          node.edit()
              .withLifecycle(PodTemplates.stopAfter(PodTemplates.WITHDRAWAL_SECONDS))
              .build());
    } else {
      boolean guaranteed = spec.node().cores() != null;
      // As a native sidecar the node starts before the application, and stops after it.
      pod.addNewVolume()
          .withName(ApplicationContainer.CLIENT_TLS_VOLUME)
          .withNewSecret()
          .withSecretName(ChildNames.of(cluster).secretOf(CertificateRole.CLIENT))
          .endSecret()
          .endVolume()
          .withInitContainers(node.edit().withRestartPolicy("Always").build())
          .withContainers(
              ApplicationContainer.of(application, ChildNames.of(cluster), image, guaranteed),
              SidecarContainer.of(application, image, guaranteed, spec.sidecar().cpu()));
    }
    return pod.endSpec().build();
  }
}
