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
    if (map == null) {
      return Optional.empty();
    }
    if (!ChildOwnership.mayManage(owner, map)) {
      throw new IllegalStateException(ChildOwnership.nameTaken(map));
    }
    // An orphan is adopted here, because the state of a quiet fleet may never be written again.
    ConfigMap owned =
        OrphanAdoption.adopt(client, owner, map)
            .orElseThrow(() ->
                new IllegalStateException(
                    "ConfigMap %s cannot be adopted: it has just changed, or the CacheCluster is being deleted"
                        .formatted(names.view())));
    return Optional.of(stored(owned));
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
