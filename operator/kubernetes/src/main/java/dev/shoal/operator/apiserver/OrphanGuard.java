package dev.shoal.operator.apiserver;

import dev.shoal.crds.cluster.CacheCluster;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a CacheCluster that is being deleted with {@code --cascade=orphan} from taking its children
 * back, after which Kubernetes would delete them too. The operator's cache may not show the
 * deletion yet, so the API server is asked.
 */
public final class OrphanGuard {
  private OrphanGuard() {}

  /** Returns whether the object is an orphan that this CacheCluster must leave alone. */
  public static boolean isLeftBehind(
      KubernetesClient client, CacheCluster owner, HasMetadata object) {
    return object.getMetadata().getOwnerReferences().isEmpty()
        && isDeleted(
            owner,
            client
                .resources(CacheCluster.class)
                .inNamespace(owner.getMetadata().getNamespace())
                .withName(owner.getMetadata().getName())
                .get());
  }

  static boolean isDeleted(CacheCluster owner, @Nullable CacheCluster onServer) {
    return onServer == null
        || onServer.isMarkedForDeletion()
        || !Objects.equals(onServer.getMetadata().getUid(), owner.getMetadata().getUid());
  }
}
