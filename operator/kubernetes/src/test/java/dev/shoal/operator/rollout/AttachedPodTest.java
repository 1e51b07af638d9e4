package dev.shoal.operator.rollout;

import static dev.shoal.operator.ClusterFixtures.NO_ZONES;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.control.CandidateNode;
import dev.shoal.operator.ClusterFixtures;
import dev.shoal.operator.children.Zones;
import io.fabric8.kubernetes.api.model.OwnerReference;
import io.fabric8.kubernetes.api.model.Pod;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Each test reads the pod as the watch keeps it, so it also checks that pruning loses nothing. */
class AttachedPodTest {
  private final Pod pod = ClusterFixtures.attachedPod("site-a");

  @Test
  void aReadyPodIsWantedAndTakesHttp() {
    assertThat(watched().isAttachedTo("shop")).isTrue();
    assertThat(candidate())
        .isEqualTo(
            new CandidateNode(
                "site-a", "192.0.2.1:7400", "192.0.2.1:7481", true, "", "ReplicaSet/site-5d4f"));
  }

  @Test
  void aPodDoesNotCountForAnotherFleetOrOnceItHasEnded() {
    assertThat(watched().isAttachedTo("blog")).isFalse();

    pod.getStatus().setPhase("Succeeded");
    assertThat(watched().isAttachedTo("shop")).isFalse();
  }

  @Test
  void aLabelledPodWithoutTheNodeDoesNotCount() {
    pod.getSpec().setInitContainers(List.of());

    assertThat(watched().isAttachedTo("shop")).isFalse();
  }

  @Test
  void aPodWithNoAddressIsNoCandidateYet() {
    pod.setStatus(null);

    assertThat(watched().candidate(true, Set.of(), NO_ZONES)).isEmpty();
  }

  @Test
  void anUnreadyPodHoldsCopiesButTakesNoHttp() {
    pod.getStatus().getConditions().getFirst().setStatus("False");

    assertThat(candidate().wanted()).isTrue();
    assertThat(candidate().httpAddress()).isEmpty();
  }

  @Test
  void httpNeedsAPortInBothTheSpecAndThePod() {
    assertThat(watched().candidate(false, Set.of(), NO_ZONES).orElseThrow().httpAddress())
        .isEmpty();

    pod.getSpec().getInitContainers().getFirst().setPorts(List.of());
    assertThat(candidate().httpAddress()).isEmpty();
  }

  @Test
  void aPodThatIsLeavingStaysListedAsNotWanted() {
    assertThat(watched().candidate(true, Set.of("machine-1"), NO_ZONES).orElseThrow().wanted())
        .isFalse();

    pod.getMetadata().setDeletionTimestamp(ClusterFixtures.NOW.toString());
    assertThat(candidate().wanted()).isFalse();
    assertThat(candidate().httpAddress()).isEmpty();
  }

  @Test
  void theRevisionsOfAStatefulSetAndPodsWithNoOwnerAreKeptApart() {
    pod.getMetadata().getLabels().put("controller-revision-hash", "site-77");
    pod.getMetadata()
        .setOwnerReferences(
            List.of(new OwnerReference("apps/v1", true, true, "StatefulSet", "site", "uid")));
    assertThat(candidate().revision()).isEqualTo("StatefulSet/site/site-77");

    pod.getMetadata().setOwnerReferences(List.of());
    assertThat(candidate().revision()).isEqualTo("Pod/site-a");
  }

  @Test
  void aPodsZoneIsItsNodesOrElseItsOwnLabel() {
    Zones zones = new Zones(Map.of("machine-1", "north"));
    pod.getMetadata().getLabels().put(Zones.LABEL, "south");

    assertThat(candidate().zone()).isEqualTo("south");
    assertThat(watched().candidate(true, Set.of(), zones).orElseThrow().zone()).isEqualTo("north");
    assertThat(
            ClusterFixtures.rollout(
                    2, ClusterFixtures.pods("a", "a"), ClusterFixtures.control("AA"))
                .candidates(zones))
        .map(CandidateNode::zone)
        .containsExactly("", "north");
  }

  @Test
  void onlyAChangeThatMattersCallsForAReconcile() {
    Pod before = AttachedPod.pruned(pod.edit().build());
    pod.getMetadata().setResourceVersion("2");
    pod.getMetadata().getLabels().put("team", "web");
    pod.getStatus().getContainerStatuses().getFirst().setRestartCount(1);
    assertThat(AttachedPod.differ(before, pod)).isFalse();

    pod.getStatus().getConditions().getFirst().setStatus("False");
    assertThat(AttachedPod.differ(before, pod)).isTrue();
  }

  private AttachedPod watched() {
    return new AttachedPod(AttachedPod.pruned(pod));
  }

  private CandidateNode candidate() {
    return watched().candidate(true, Set.of(), NO_ZONES).orElseThrow();
  }
}
