package dev.shoal.operator.children;

import static java.util.Objects.requireNonNullElse;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.CacheClusterSpec;
import dev.shoal.crds.cluster.ChildMetadataSpec;
import dev.shoal.crds.cluster.ExtraMetadata;
import dev.shoal.crds.cluster.PodOverrides;
import dev.shoal.runtime.tls.CertificateRole;
import io.fabric8.kubernetes.api.model.Affinity;
import io.fabric8.kubernetes.api.model.AffinityBuilder;
import io.fabric8.kubernetes.api.model.ContainerPort;
import io.fabric8.kubernetes.api.model.ContainerPortBuilder;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.EnvVarBuilder;
import io.fabric8.kubernetes.api.model.Lifecycle;
import io.fabric8.kubernetes.api.model.LifecycleBuilder;
import io.fabric8.kubernetes.api.model.LocalObjectReference;
import io.fabric8.kubernetes.api.model.PodTemplateSpecBuilder;
import io.fabric8.kubernetes.api.model.SecurityContext;
import io.fabric8.kubernetes.api.model.SecurityContextBuilder;
import io.fabric8.kubernetes.api.model.TopologySpreadConstraint;
import io.fabric8.kubernetes.api.model.TopologySpreadConstraintBuilder;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeBuilder;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** What fleet pods and analyzer pods have in common. */
final class PodTemplates {
  static final String SCRATCH_VOLUME = "shoal-scratch";
  static final String TLS_VOLUME = "shoal-tls";
  static final String TLS_PATH = "/etc/shoal/tls";

  /** The wildcard address. Java listens on both IPv4 and IPv6 when it binds to this. */
  static final String ANY_ADDRESS = "0.0.0.0";

  /** How long Services and sidecars get to stop sending to a pod that is being deleted. */
  static final int WITHDRAWAL_SECONDS = 5;

  static final EnvVar POD_NAME =
      new EnvVarBuilder()
          .withName("POD_NAME")
          .withNewValueFrom()
          .withNewFieldRef("v1", "metadata.name")
          .endValueFrom()
          .build();

  private static final String HOSTNAME_LABEL = "kubernetes.io/hostname";

  private PodTemplates() {}

  static PodTemplateSpecBuilder template(
      CacheCluster cluster, ShoalImage image, PodComponent component) {
    ChildNames names = ChildNames.of(cluster);
    PodOverrides overrides = cluster.getSpec().podTemplate();
    ChildMetadataSpec metadata = cluster.getSpec().childMetadata();
    ExtraMetadata own =
        requireNonNullElse(
            component == PodComponent.FLEET ? metadata.fleetPods() : metadata.analyzerPods(),
            new ExtraMetadata(null, null));
    Map<String, String> annotations =
        new TreeMap<>(requireNonNullElse(overrides.annotations(), Map.of()));
    annotations.putAll(requireNonNullElse(own.annotations(), Map.of()));
    annotations.put(EvictableVolumes.ANNOTATION, EvictableVolumes.valueFor(annotations));
    return new PodTemplateSpecBuilder()
        .withNewMetadata()
        .addToAnnotations(annotations)
        .addToLabels(overrides.labels())
        .addToLabels(own.labels())
        .addToLabels(ChildOwnership.labels(names))
        .addToLabels(component.selector(names))
        .endMetadata()
        .withNewSpec()
        .withAutomountServiceAccountToken(false)
        // Service links would give the pods of a CacheCluster named shoal SHOAL_* variables, which
        // the programs would read as settings.
        .withEnableServiceLinks(false)
        .withImagePullSecrets(pullSecrets(cluster.getSpec(), image))
        .withNewSecurityContext()
        .withNewSeccompProfile()
        .withType("RuntimeDefault")
        .endSeccompProfile()
        .endSecurityContext()
        .addToNodeSelector(overrides.nodeSelector())
        .withTolerations(requireNonNullElse(overrides.tolerations(), List.of()))
        .withPriorityClassName(overrides.priorityClassName())
        .withTopologySpreadConstraints(
            spread(Zones.LABEL, component.selector(names)),
            spread(HOSTNAME_LABEL, component.selector(names)))
        .withAffinity(avoidingEachOther(component.selector(names)))
        .withVolumes(
            volumes(
                names.secretOf(
                    component == PodComponent.FLEET
                        ? CertificateRole.NODE
                        : CertificateRole.ANALYZER)))
        .endSpec();
  }

  /** What each of Shoal's containers mounts. */
  static List<Volume> volumes(String tlsSecret) {
    return List.of(
        new VolumeBuilder().withName(SCRATCH_VOLUME).withNewEmptyDir().endEmptyDir().build(),
        new VolumeBuilder()
            .withName(TLS_VOLUME)
            .withNewSecret()
            .withSecretName(tlsSecret)
            .endSecret()
            .build());
  }

  /**
   * Fills in what the restricted Pod Security Standard asks for, wherever the given context leaves
   * it unset.
   */
  static SecurityContext restricted(SecurityContext given) {
    SecurityContextBuilder context = new SecurityContextBuilder(given);
    if (!context.hasRunAsNonRoot()) {
      context.withRunAsNonRoot(true);
    }
    if (!context.hasAllowPrivilegeEscalation()) {
      context.withAllowPrivilegeEscalation(false);
    }
    if (!context.hasCapabilities()) {
      context.withNewCapabilities().withDrop("ALL").endCapabilities();
    }
    return context.build();
  }

  static Lifecycle stopAfter(long seconds) {
    return new LifecycleBuilder().withNewPreStop().withNewSleep(seconds).endPreStop().build();
  }

  static ContainerPort port(String name, int number) {
    return new ContainerPortBuilder().withName(name).withContainerPort(number).build();
  }

  private static List<LocalObjectReference> pullSecrets(CacheClusterSpec spec, ShoalImage image) {
    return Stream.concat(
            image.pullSecrets().stream().map(LocalObjectReference::new),
            Stream.ofNullable(spec.imagePullSecrets()).flatMap(List::stream))
        .distinct()
        .toList();
  }

  /**
   * The scheduler ignores all spread constraints on a machine that lacks the label of any one of
   * them. This keeps pods on different machines in a cluster that has no zones.
   */
  private static Affinity avoidingEachOther(Map<String, String> selector) {
    return new AffinityBuilder()
        .withNewPodAntiAffinity()
        .addNewPreferredDuringSchedulingIgnoredDuringExecution()
        .withWeight(100)
        .withNewPodAffinityTerm()
        .withTopologyKey(HOSTNAME_LABEL)
        .withNewLabelSelector()
        .withMatchLabels(selector)
        .endLabelSelector()
        .endPodAffinityTerm()
        .endPreferredDuringSchedulingIgnoredDuringExecution()
        .endPodAntiAffinity()
        .build();
  }

  private static TopologySpreadConstraint spread(String topologyKey, Map<String, String> selector) {
    return new TopologySpreadConstraintBuilder()
        .withTopologyKey(topologyKey)
        .withMaxSkew(1)
        .withWhenUnsatisfiable("ScheduleAnyway")
        .withNewLabelSelector()
        .withMatchLabels(selector)
        .endLabelSelector()
        .build();
  }
}
