package dev.shoal.operator.rollout;

import com.google.common.net.HostAndPort;
import dev.shoal.control.CandidateNode;
import dev.shoal.operator.children.AttachedContainer;
import dev.shoal.operator.children.Zones;
import dev.shoal.protocol.pod.Listener;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodBuilder;
import io.fabric8.kubernetes.api.model.PodStatus;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** A user's pod that has the attach label, as the operator needs to see it. */
public record AttachedPod(Pod pod) {
  private static final Set<String> LABELS_READ =
      Set.of(AttachedContainer.LABEL, Zones.LABEL, FleetPod.REVISION_LABEL);

  /**
   * Returns a copy with only the fields that this class reads. Thousands of whole pods would not
   * fit in the operator's heap.
   */
  public static Pod pruned(Pod pod) {
    ObjectMeta metadata = pod.getMetadata();
    PodStatus status = Objects.requireNonNullElseGet(pod.getStatus(), PodStatus::new);
    Map<String, String> labels = new HashMap<>(metadata.getLabels());
    labels.keySet().retainAll(LABELS_READ);
    PodBuilder copy =
        new PodBuilder()
            .withNewMetadata()
            .withName(metadata.getName())
            .withNamespace(metadata.getNamespace())
            .withUid(metadata.getUid())
            .withResourceVersion(metadata.getResourceVersion())
            .withDeletionTimestamp(metadata.getDeletionTimestamp())
            .withOwnerReferences(metadata.getOwnerReferences())
            .withLabels(labels)
            .endMetadata()
            .withNewSpec()
            .withNodeName(pod.getSpec().getNodeName())
            .endSpec()
            .withNewStatus()
            .withPhase(status.getPhase())
            .withPodIP(status.getPodIP())
            .withConditions(
                status.getConditions().stream().filter(it -> "Ready".equals(it.getType())).toList())
            .endStatus();
    new AttachedPod(pod)
        .node()
        .ifPresent(node ->
            copy.editSpec()
                .addNewInitContainer()
                .withName(node.getName())
                .withPorts(node.getPorts())
                .endInitContainer()
                .endSpec());
    return copy.build();
  }

  /** Whether the two versions of a pod differ in anything that this class reads. */
  public static boolean differ(Pod before, Pod after) {
    List<Pod> copies = List.of(pruned(before), pruned(after));
    copies.forEach(copy -> copy.getMetadata().setResourceVersion(null));
    return !copies.getFirst().equals(copies.getLast());
  }

  public String name() {
    return pod.getMetadata().getName();
  }

  /**
   * Whether the pod has a node of this fleet and has not ended. A pod lacks the node if it got its
   * label after it was created, or was created while the webhook was ignored.
   */
  public boolean isAttachedTo(String fleet) {
    String phase = pod.getStatus().getPhase();
    return fleet.equals(pod.getMetadata().getLabels().get(AttachedContainer.LABEL))
        && node().isPresent()
        && !"Succeeded".equals(phase)
        && !"Failed".equals(phase);
  }

  /**
   * Returns the pod's node as a candidate, or empty until the pod has an address. A pod that is
   * terminating may still be serving, so it remains a candidate, but is not wanted.
   *
   * @param routesHttp whether the spec has HTTP routed among attached pods
   * @param departing the names of the machines that are about to go
   */
  public Optional<CandidateNode> candidate(boolean routesHttp, Set<String> departing, Zones zones) {
    return Optional.ofNullable(pod.getStatus().getPodIP())
        .map(ip ->
            new CandidateNode(
                name(),
                address(ip, Listener.CACHE_GRPC),
                routesHttp && servesHttp() ? address(ip, Listener.SIDECAR_PEER) : "",
                !pod.isMarkedForDeletion()
                    && !departing.contains(Objects.toString(pod.getSpec().getNodeName(), "")),
                zones.of(pod),
                revision()));
  }

  /**
   * Names the pods that may serve this pod's requests. A Deployment has an owner for each revision,
   * but a StatefulSet or DaemonSet owns all its revisions, which a label tells apart.
   */
  private String revision() {
    String hash = pod.getMetadata().getLabels().get(FleetPod.REVISION_LABEL);
    return pod.getMetadata().getOwnerReferences().stream()
        .filter(owner -> Objects.equals(owner.getController(), true))
        .findFirst()
        .map(owner -> owner.getKind() + "/" + owner.getName() + (hash == null ? "" : "/" + hash))
        .orElse("Pod/" + name());
  }

  private boolean servesHttp() {
    return !pod.isMarkedForDeletion()
        && node().stream()
            .flatMap(node -> node.getPorts().stream())
            .anyMatch(port -> AttachedContainer.HTTP_PORT_NAME.equals(port.getName()))
        && pod.getStatus().getConditions().stream()
            .anyMatch(it -> "Ready".equals(it.getType()) && "True".equals(it.getStatus()));
  }

  private Optional<Container> node() {
    return pod.getSpec().getInitContainers().stream()
        .filter(container -> AttachedContainer.NAME.equals(container.getName()))
        .findAny();
  }

  private static String address(String ip, Listener listener) {
    return HostAndPort.fromParts(ip, listener.defaultPort()).toString();
  }
}
