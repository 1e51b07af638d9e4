package dev.shoal.operator.apiserver;

import static java.util.stream.Collectors.toSet;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.plan.CachePlan;
import dev.shoal.crds.plan.CachePlanSpec;
import dev.shoal.crds.plan.CachePlanStatus;
import dev.shoal.fleet.v1.PlanRecord;
import dev.shoal.operator.children.ChildNames;
import dev.shoal.operator.children.ChildOwnership;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Mirrors fleet control's plans as CachePlan resources. After creating one it writes only the
 * status, because the spec is where the user approves the plan.
 */
public final class PlanMirror {
  private final KubernetesClient client;
  private final CacheCluster owner;
  private final Map<Integer, CachePlan> byNumber = new HashMap<>();

  public PlanMirror(KubernetesClient client, CacheCluster owner, Collection<CachePlan> cached) {
    this.client = client;
    this.owner = owner;
    cached.stream()
        .filter(plan -> ChildOwnership.mayManage(owner, plan))
        .forEach(plan -> byNumber.put(plan.getSpec().number(), plan));
  }

  public Set<Integer> approved() {
    return byNumber.values().stream()
        .map(CachePlan::getSpec)
        .filter(CachePlanSpec::approved)
        .map(CachePlanSpec::number)
        .collect(toSet());
  }

  /**
   * Creates or updates a CachePlan for each record, and deletes the others. Fleet control keeps
   * only the latest plans, so the number of CachePlans is bounded.
   */
  public void show(List<PlanRecord> records) {
    Map<Integer, CachePlan> forgotten = new HashMap<>(byNumber);
    for (PlanRecord record : records) {
      int number = record.getProposal().getNumber();
      Optional.ofNullable(forgotten.remove(number))
          .or(() -> create(number))
          .flatMap(plan -> OrphanAdoption.adopt(client, owner, plan))
          .ifPresent(plan -> setStatus(plan, CachePlanStatus.of(record)));
    }
    forgotten.values().forEach(plan -> client.resource(plan).delete());
  }

  private Optional<CachePlan> create(int number) {
    ChildNames names = ChildNames.of(owner);
    CachePlan plan = new CachePlan();
    plan.setMetadata(ChildOwnership.metadata(owner, names.plan(number)));
    plan.setSpec(new CachePlanSpec(names.cluster(), number, false));
    return WriteConflicts.unlessLost(() -> client.resource(plan).create());
  }

  private void setStatus(CachePlan plan, CachePlanStatus status) {
    if (!status.equals(plan.getStatus())) {
      CachePlan changed = client.getKubernetesSerialization().clone(plan);
      changed.setStatus(status);
      WriteConflicts.unlessLost(() -> client.resource(changed).updateStatus());
    }
  }
}
