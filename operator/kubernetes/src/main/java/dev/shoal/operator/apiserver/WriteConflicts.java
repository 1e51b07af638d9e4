package dev.shoal.operator.apiserver;

import io.fabric8.kubernetes.client.KubernetesClientException;
import java.net.HttpURLConnection;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/** For writes that lose nothing when another writer came first. */
final class WriteConflicts {
  private static final Set<Integer> LOST =
      Set.of(HttpURLConnection.HTTP_CONFLICT, HttpURLConnection.HTTP_NOT_FOUND);

  private WriteConflicts() {}

  /** Returns what was written, or empty if the object had changed, come or gone. */
  static <T> Optional<T> unlessLost(Supplier<T> write) {
    try {
      return Optional.of(write.get());
    } catch (KubernetesClientException e) {
      if (LOST.contains(e.getCode())) {
        return Optional.empty();
      }
      throw e;
    }
  }
}
