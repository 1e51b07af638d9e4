package dev.shoal.operator.apiserver;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.operator.children.ChildOwnership;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.util.Objects;
import java.util.Optional;

/**
 * Gives a CacheCluster the children that an earlier one with its name left as orphans.
 *
 * <p>A CacheCluster that is being deleted with {@code --cascade=orphan} must not take its own
 * children back, because Kubernetes would then delete them too. The operator's cache may not show
 * the deletion yet, so the API server is asked.
 */
public final class OrphanAdoption {
  private OrphanAdoption() {}

  /**
   * Returns the child as the API server has it once it is this CacheCluster's. An orphan is given
   * an owner reference, without which it would outlive the CacheCluster. Returns empty if the
   * object is someone else's, must be left behind, or has changed since it was read.
   */
  static <T extends HasMetadata> Optional<T> adopt(
      KubernetesClient client, CacheCluster owner, T child) {
    if (!ChildOwnership.mayManage(owner, child) || isLeftBehind(client, owner, child)) {
      return Optional.empty();
    }
    if (!isOrphan(child)) {
      return Optional.of(child);
    }
    T copy = client.getKubernetesSerialization().clone(child);
    copy.getMetadata()
        .setOwnerReferences(
            ChildOwnership.metadata(owner, child.getMetadata().getName()).getOwnerReferences());
    return WriteConflicts.unlessLost(() -> client.resource(copy).update());
  }

  /** Returns whether the object is an orphan that this CacheCluster must leave alone. */
  public static boolean isLeftBehind(
      KubernetesClient client, CacheCluster owner, HasMetadata object) {
    return isOrphan(object) && isDeleted(client, owner);
  }

  private static boolean isOrphan(HasMetadata object) {
    return object.getMetadata().getOwnerReferences().isEmpty();
  }

  private static boolean isDeleted(KubernetesClient client, CacheCluster owner) {
    CacheCluster onServer =
        client
            .resources(CacheCluster.class)
            .inNamespace(owner.getMetadata().getNamespace())
            .withName(owner.getMetadata().getName())
            .get();
    return onServer == null
        || onServer.isMarkedForDeletion()
        || !Objects.equals(onServer.getMetadata().getUid(), owner.getMetadata().getUid());
  }
}
