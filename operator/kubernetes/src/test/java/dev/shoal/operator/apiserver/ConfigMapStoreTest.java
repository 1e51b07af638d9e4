package dev.shoal.operator.apiserver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shoal.control.FleetStore;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.operator.FakeApiServer;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.ConfigMapBuilder;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ConfigMapStoreTest {
  @RegisterExtension final FakeApiServer api = new FakeApiServer();

  private CacheCluster owner;
  private FleetStore store;

  @BeforeEach
  void createStore() {
    owner = api.createCluster("{}");
    store = new ConfigMapStore(api.client(), owner);
  }

  @Test
  @Tag("C16")
  void ofTwoLeadersThatReadTheSameStateOnlyOneCanReplaceIt() {
    FleetStore rival = new ConfigMapStore(api.client(), owner);
    assertThat(store.load()).isEmpty();

    Optional<FleetStore.Stored> first = store.replace(Optional.empty(), "first");
    assertThat(rival.replace(Optional.empty(), "also first")).isEmpty();
    assertThat(rival.load()).isPresent().isEqualTo(first);

    assertThat(rival.replace(first, "second")).isPresent();
    assertThat(store.replace(first, "also second")).isEmpty();
    assertThat(store.load()).map(FleetStore.Stored::text).contains("second");
  }

  @Test
  @Tag("O16")
  void anOrphanedStateIsLoadedUnlessTheCacheClusterIsBeingDeleted() {
    store.replace(Optional.empty(), "first");
    api.orphan(ConfigMap.class, "shop-view");
    assertThat(store.replace(store.load(), "second")).isPresent();

    api.orphan(ConfigMap.class, "shop-view");
    api.object(CacheCluster.class, "shop").delete();
    assertThatThrownBy(store::load).hasMessageContaining("is being deleted");
  }

  @Test
  void aConfigMapThatIsSomeoneElsesIsNamed() {
    api.client()
        .resource(
            new ConfigMapBuilder()
                .withNewMetadata()
                .withName("shop-view")
                .withNamespace("web")
                .endMetadata()
                .build())
        .create();

    assertThatThrownBy(store::load).hasMessageContaining("ConfigMap shop-view exists and is not");
  }
}
