package dev.shoal.crds.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class CacheClusterTest {
  private static CacheCluster read(String spec) {
    return new KubernetesSerialization()
        .unmarshal(
            "{\"metadata\": {\"name\": \"shop\"}, \"spec\": " + spec + "}", CacheCluster.class);
  }

  @Test
  @Tag("K11")
  void aSpecThatCannotBeReadLeavesTheRestOfTheResourceReadable() {
    CacheCluster cluster = read("{\"consistency\": {\"mode\": \"FromALaterRelease\"}}");

    assertThat(cluster.hasReadableSpec()).isFalse();
    assertThat(cluster.getMetadata().getName()).isEqualTo("shop");
  }

  @Test
  void aFieldFromALaterReleaseIsPassedOver() {
    assertThat(read("{\"replicas\": 2, \"later\": true}").getSpec().replicas()).isEqualTo(2);
  }
}
