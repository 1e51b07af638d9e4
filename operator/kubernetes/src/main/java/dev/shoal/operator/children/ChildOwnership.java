package dev.shoal.operator.children;

import static java.util.Objects.requireNonNullElse;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.ExtraMetadata;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import java.util.Map;
import java.util.TreeMap;

/**
 * Marks an object as a CacheCluster's child, with labels and an owner reference. Kubernetes'
 * garbage collection does all the clean-up, so no deletion waits on a finalizer. The CacheCluster's
 * own labels are not copied, because GitOps tools would take a child with those labels for an
 * object of their own.
 */
public final class ChildOwnership {
  public static final String CLUSTER_LABEL = CacheCluster.GROUP + "/cluster";
  private static final String MANAGER_LABEL = "app.kubernetes.io/managed-by";
  private static final String MANAGER = "shoal";

  /** Selects the children of every CacheCluster. */
  public static final String SELECTOR = CLUSTER_LABEL + "," + MANAGER_LABEL + "=" + MANAGER;

  private ChildOwnership() {}

  public static ObjectMeta metadata(CacheCluster owner, String name) {
    ExtraMetadata extra =
        requireNonNullElse(
            owner.hasReadableSpec() ? owner.getSpec().childMetadata().otherObjects() : null,
            new ExtraMetadata(null, null));
    return new ObjectMetaBuilder()
        .withName(name)
        .withNamespace(owner.getMetadata().getNamespace())
        .addToAnnotations(extra.annotations())
        .addToLabels(extra.labels())
        .addToLabels(labels(ChildNames.of(owner)))
        .addNewOwnerReference()
        .withApiVersion(owner.getApiVersion())
        .withKind(owner.getKind())
        .withName(owner.getMetadata().getName())
        .withUid(owner.getMetadata().getUid())
        .withController(true)
        .withBlockOwnerDeletion(true)
        .endOwnerReference()
        .build();
  }

  /**
   * Whether the object belongs to this CacheCluster, or was orphaned when an earlier one with the
   * same name was deleted.
   */
  public static boolean mayManage(CacheCluster owner, HasMetadata object) {
    ObjectMeta metadata = object.getMetadata();
    return metadata.getOwnerReferences().isEmpty()
        ? metadata.getLabels().entrySet().containsAll(labels(ChildNames.of(owner)).entrySet())
        : object.hasOwnerReferenceFor(owner);
  }

  /** What to tell the user of an object that {@link #mayManage} refuses. */
  public static String nameTaken(HasMetadata object) {
    return "%s %s exists and is not this CacheCluster's. Delete it, or give the CacheCluster another name."
        .formatted(object.getKind(), object.getMetadata().getName());
  }

  static Map<String, String> labels(ChildNames names) {
    return new TreeMap<>(
        Map.of(
            CLUSTER_LABEL,
            names.cluster(),
            MANAGER_LABEL,
            MANAGER,
            "app.kubernetes.io/name",
            "shoal"));
  }
}
