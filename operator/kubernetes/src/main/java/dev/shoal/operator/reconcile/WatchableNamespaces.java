package dev.shoal.operator.reconcile;

import static java.util.stream.Collectors.toSet;

import dev.shoal.crds.cluster.CacheCluster;
import io.fabric8.kubernetes.api.model.ListOptionsBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.net.HttpURLConnection;
import java.util.Set;
import org.jboss.logging.Logger;

/**
 * Finds the namespaces that the operator can still watch. Deleting a namespace deletes the
 * operator's Role in it, and one watch that is forbidden would keep the operator from starting.
 */
final class WatchableNamespaces {
  private static final Logger LOG = Logger.getLogger(WatchableNamespaces.class);

  private WatchableNamespaces() {}

  /** Returns them all if none can be watched, because an empty set would mean every namespace. */
  static Set<String> among(Set<String> namespaces, KubernetesClient client) {
    Set<String> watchable =
        namespaces.stream().filter(name -> !isForbidden(name, client)).collect(toSet());
    return watchable.isEmpty() ? namespaces : watchable;
  }

  private static boolean isForbidden(String namespace, KubernetesClient client) {
    try {
      client
          .resources(CacheCluster.class)
          .inNamespace(namespace)
          .list(new ListOptionsBuilder().withLimit(1L).build());
      return false;
    } catch (KubernetesClientException e) {
      if (e.getCode() != HttpURLConnection.HTTP_FORBIDDEN) {
        // Any other failure may pass, so the watch itself is left to report it.
        return false;
      }
      LOG.warnf(
          "Not watching namespace %s, which is gone or has lost the operator's Role. Remove it from watchNamespaces, or upgrade the chart and restart the operator.",
          namespace);
      return true;
    }
  }
}
