package dev.shoal.operator.apiserver;

import dev.shoal.control.FleetStore;
import dev.shoal.control.FleetStore.Stored;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.operator.children.ChildNames;
import dev.shoal.operator.children.ChildOwnership;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.ConfigMapBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.util.Optional;

/** Keeps fleet control's state in a ConfigMap, whose resource version gives the compare-and-set. */
public final class ConfigMapStore implements FleetStore {
  private static final String KEY = "fleet.json";

  private final KubernetesClient client;
  private final CacheCluster owner;
  private final ChildNames names;

  public ConfigMapStore(KubernetesClient client, CacheCluster owner) {
    this.client = client;
    this.owner = owner;
    this.names = ChildNames.of(owner);
  }

  @Override
  public Optional<Stored> load() {
    ConfigMap map = client.configMaps().inNamespace(names.namespace()).withName(names.view()).get();
    if (map != null && !ChildOwnership.mayManage(owner, map)) {
      throw new IllegalStateException(ChildOwnership.nameTaken(map));
    }
    if (map != null && OrphanGuard.isLeftBehind(client, owner, map)) {
      throw new IllegalStateException("the CacheCluster is being deleted");
    }
    // An orphan is adopted here, because the state of a quiet fleet may never be written again.
    return Optional.ofNullable(map)
        .map(found ->
            ChildOwnership.adopted(owner, found)
                .map(adopted -> client.resource(adopted).update())
                .orElse(found))
        .map(ConfigMapStore::stored);
  }

  @Override
  public Optional<Stored> replace(Optional<Stored> expected, String text) {
    ConfigMap map =
        new ConfigMapBuilder()
            .withMetadata(ChildOwnership.metadata(owner, names.view()))
            .addToData(KEY, text)
            .build();
    expected.ifPresent(stored -> map.getMetadata().setResourceVersion(stored.revision()));
    return WriteConflicts.unlessLost(() ->
            expected.isPresent() ? client.resource(map).update() : client.resource(map).create())
        .map(ConfigMapStore::stored);
  }

  private static Stored stored(ConfigMap map) {
    return new Stored(map.getData().getOrDefault(KEY, ""), map.getMetadata().getResourceVersion());
  }
}
