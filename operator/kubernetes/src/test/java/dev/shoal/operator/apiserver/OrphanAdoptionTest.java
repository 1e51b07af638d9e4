package dev.shoal.operator.apiserver;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.operator.FakeApiServer;
import dev.shoal.operator.children.ChildOwnership;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.ConfigMapBuilder;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("O16")
class OrphanAdoptionTest {
  @RegisterExtension final FakeApiServer api = new FakeApiServer();

  private CacheCluster owner;

  @BeforeEach
  void leaveAnOrphan() {
    owner = api.createCluster("{}");
    api.client()
        .resource(
            new ConfigMapBuilder()
                .withMetadata(ChildOwnership.metadata(owner, "shop-view"))
                .build())
        .create();
    api.orphan(ConfigMap.class, "shop-view");
  }

  @Test
  void anOrphanIsWrittenOnceToGiveItAnOwner() {
    api.takeWrites();

    assertThat(adopt()).contains(stored());
    assertThat(adopt()).contains(stored());
    assertThat(stored().hasOwnerReferenceFor(owner)).isTrue();
    assertThat(api.takeWrites()).hasSize(1);
  }

  @Test
  void anObjectWithoutShoalsLabelsIsNotAdopted() {
    api.edit(ConfigMap.class, "shop-view", map -> map.getMetadata().getLabels().clear());

    assertNotAdopted();
  }

  @Test
  void aCacheClusterWhoseDeletionHasBegunAdoptsNothing() {
    api.edit(CacheCluster.class, "shop", cluster -> cluster.addFinalizer("example.com/hold"));
    api.object(CacheCluster.class, "shop").delete();

    assertThat(api.object(CacheCluster.class, "shop").require().isMarkedForDeletion()).isTrue();
    assertNotAdopted();
  }

  @Test
  void aCacheClusterThatIsGoneOrReplacedAdoptsNothing() {
    api.object(CacheCluster.class, "shop").delete();
    assertNotAdopted();

    api.createCluster("{}");
    assertNotAdopted();
  }

  private void assertNotAdopted() {
    assertThat(adopt()).isEmpty();
    assertThat(stored().getMetadata().getOwnerReferences()).isEmpty();
  }

  private Optional<ConfigMap> adopt() {
    return OrphanAdoption.adopt(api.client(), owner, stored());
  }

  private ConfigMap stored() {
    return api.object(ConfigMap.class, "shop-view").require();
  }
}
