package dev.shoal.operator.apiserver;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.operator.ClusterFixtures;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("O16")
class OrphanGuardTest {
  private final CacheCluster owner = ClusterFixtures.cluster("{}");
  private final CacheCluster onServer = ClusterFixtures.cluster("{}");

  @Test
  void aCacheClusterMayAdoptUntilItsDeletionBegins() {
    assertThat(OrphanGuard.isDeleted(owner, onServer)).isFalse();

    onServer.getMetadata().setDeletionTimestamp("2026-01-01T00:00:00Z");

    assertThat(OrphanGuard.isDeleted(owner, onServer)).isTrue();
    assertThat(OrphanGuard.isDeleted(owner, null)).isTrue();
  }

  @Test
  void itMayNotOnceAnotherHasItsName() {
    onServer.getMetadata().setUid("another");

    assertThat(OrphanGuard.isDeleted(owner, onServer)).isTrue();
  }
}
