package dev.shoal.operator.apiserver;

import dev.shoal.control.FleetStore;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.operator.children.Names;
import dev.shoal.operator.children.Ownership;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.ConfigMapBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.util.Optional;

/** Keeps control's state in a ConfigMap, whose resource version gives the compare-and-set. */
public final class ConfigMapStore implements FleetStore {
  private static final String KEY = "fleet.json";

  private final KubernetesClient client;
  private final CacheCluster owner;
  private final Names names;

  public ConfigMapStore(KubernetesClient client, CacheCluster owner) {
    this.client = client;
    this.owner = owner;
    this.names = Names.of(owner);
  }

  @Override
  public Optional<Stored> load() {
    ConfigMap map = client.configMaps().inNamespace(names.namespace()).withName(names.view()).get();
    if (map != null && !Ownership.mayManage(owner, map)) {
      throw new IllegalStateException(Ownership.nameTaken(map));
    }
    return Optional.ofNullable(map).map(ConfigMapStore::stored);
  }

  @Override
  public Optional<Stored> replace(Optional<Stored> expected, String text) {
    ConfigMap map =
        new ConfigMapBuilder()
            .withMetadata(Ownership.metadata(owner, names.view()))
            .addToData(KEY, text)
            .build();
    expected.ifPresent(stored -> map.getMetadata().setResourceVersion(stored.revision()));
    return Races.unlessLost(() ->
            expected.isPresent() ? client.resource(map).update() : client.resource(map).create())
        .map(ConfigMapStore::stored);
  }

  private static Stored stored(ConfigMap map) {
    return new Stored(map.getData().getOrDefault(KEY, ""), map.getMetadata().getResourceVersion());
  }
}
