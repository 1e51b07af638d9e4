package dev.shoal.operator.apiserver;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.operator.children.ChildOwnership;
import dev.shoal.operator.status.ConditionReason;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Applies a CacheCluster's children, and never takes over an object that is someone else's. */
public final class ChildApplier {
  private static final String FIELD_MANAGER = "shoal";

  /** Bad request, forbidden and invalid: answers that a retry would not change. */
  private static final Set<Integer> REFUSAL_CODES = Set.of(400, 403, 422);

  /**
   * Server-side apply answers with this text when a list has one name twice. Its status code is
   * that of a server error, although a retry would not help.
   */
  private static final String MALFORMED = "failed to create typed patch object";

  private final KubernetesClient client;
  private final CacheCluster owner;
  private final List<HasMetadata> applied = new ArrayList<>();
  private final List<ConditionReason> refusals = new ArrayList<>();

  public ChildApplier(KubernetesClient client, CacheCluster owner) {
    this.client = client;
    this.owner = owner;
  }

  /** Makes no request if the cached object is already as wanted. */
  public void apply(HasMetadata child, Optional<? extends HasMetadata> cached) {
    HasMetadata wanted = AppliedFingerprint.stamped(child);
    if (cached.isPresent() && AppliedFingerprint.matches(wanted, cached.get())) {
      applied.add(cached.get());
      return;
    }
    try {
      applyUnlessCurrent(wanted);
    } catch (KubernetesClientException e) {
      refusals.add(refusalOf(child.getKind(), e).orElseThrow(() -> e));
    }
  }

  /** Deletes a child that the spec no longer calls for, unless it is someone else's. */
  public void remove(HasMetadata child) {
    if (ChildOwnership.mayManage(owner, child)) {
      client.resource(child).delete();
    }
  }

  /**
   * Returns the reason to show for a failure that is permanent, or empty if a retry may succeed.
   */
  public static Optional<ConditionReason> refusalOf(
      String kind, KubernetesClientException failure) {
    return Optional.ofNullable(failure.getStatus())
        .filter(status ->
            REFUSAL_CODES.contains(failure.getCode())
                || String.valueOf(status.getMessage()).contains(MALFORMED))
        .map(status ->
            new ConditionReason(
                "Refused",
                "Kubernetes refuses the %s that this spec calls for: %s"
                    .formatted(kind, status.getMessage())));
  }

  /** The child of this kind as the server has it, unless it was refused. */
  public <T> Optional<T> applied(Class<T> kind) {
    return applied.stream().filter(kind::isInstance).map(kind::cast).findAny();
  }

  public Optional<ConditionReason> refusal() {
    return refusals.stream().findFirst();
  }

  /**
   * Reads the object from the API server before applying it. The informer's cache may lag, and it
   * holds only Shoal's own objects, so it would not show that someone else has the name.
   */
  private void applyUnlessCurrent(HasMetadata wanted) {
    HasMetadata actual = client.resource(wanted).get();
    if (actual != null && !ChildOwnership.mayManage(owner, actual)) {
      refusals.add(new ConditionReason("NameTaken", ChildOwnership.nameTaken(actual)));
    } else if (actual != null
        && (AppliedFingerprint.matches(wanted, actual)
            || OrphanAdoption.isLeftBehind(client, owner, actual))) {
      applied.add(actual);
    } else {
      applied.add(
          client.resource(wanted).fieldManager(FIELD_MANAGER).forceConflicts().serverSideApply());
    }
  }
}
