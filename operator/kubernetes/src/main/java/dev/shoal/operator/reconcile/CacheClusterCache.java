package dev.shoal.operator.reconcile;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.operator.children.ChildNames;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.javaoperatorsdk.operator.processing.event.source.AbstractEventSource;
import io.javaoperatorsdk.operator.processing.event.source.Cache;
import jakarta.inject.Singleton;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads CacheClusters from the watch that every replica of the operator keeps, leader or not. */
@Singleton
public final class CacheClusterCache {
  private volatile @Nullable Cache<CacheCluster> watched;

  void follow(Cache<CacheCluster> clusters) {
    watched = clusters;
  }

  /** Returns empty if the watch has not started, or has not yet delivered the CacheCluster. */
  public Optional<CacheCluster> get(ChildNames names) {
    return Optional.ofNullable(watched)
        .filter(cache -> cache instanceof AbstractEventSource<?, ?> source && source.isRunning())
        .flatMap(cache -> cache.get(new ResourceID(names.cluster(), names.namespace())));
  }
}
