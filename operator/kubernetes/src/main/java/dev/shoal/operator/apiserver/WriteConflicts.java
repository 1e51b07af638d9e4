package dev.shoal.operator.apiserver;

import io.fabric8.kubernetes.client.KubernetesClientException;
import java.net.HttpURLConnection;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Runs writes that may lose a race with another writer without harm, because the caller will read
 * the object again and decide anew.
 */
final class WriteConflicts {
  private static final Set<Integer> LOST_RACE_CODES =
      Set.of(HttpURLConnection.HTTP_CONFLICT, HttpURLConnection.HTTP_NOT_FOUND);

  private WriteConflicts() {}

  /**
   * Returns what was written, or empty if someone else had changed, created or deleted the object.
   */
  static <T> Optional<T> unlessLost(Supplier<T> write) {
    try {
      return Optional.of(write.get());
    } catch (KubernetesClientException e) {
      if (LOST_RACE_CODES.contains(e.getCode())) {
        return Optional.empty();
      }
      throw e;
    }
  }
}
