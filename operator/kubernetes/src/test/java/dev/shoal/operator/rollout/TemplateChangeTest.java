package dev.shoal.operator.rollout;

import static dev.shoal.operator.ClusterFixtures.LATEST;
import static dev.shoal.operator.ClusterFixtures.OLD;
import static dev.shoal.operator.ClusterFixtures.control;
import static dev.shoal.operator.ClusterFixtures.pods;
import static dev.shoal.operator.ClusterFixtures.rules;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.control.CandidateNode;
import dev.shoal.operator.ClusterFixtures;
import dev.shoal.operator.children.AotCaches;
import dev.shoal.operator.children.ChildResources;
import dev.shoal.operator.children.ShoalImage;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Checks how a roll-out treats each kind of change, with the templates that the operator builds.
 */
class TemplateChangeTest {
  private static final String FIRST = "{application: {image: 'shop:1'}}";
  private static final ShoalImage NEXT_SHOAL =
      new ShoalImage("shoal:2", "IfNotPresent", List.of(), true, AotCaches.NONE);

  private static PodTemplateSpec template(String spec, ShoalImage image) {
    StatefulSet set =
        (StatefulSet)
            ChildResources.of(ClusterFixtures.cluster(spec), image, ClusterFixtures.OPERATOR, 2)
                .getLast();
    return set.getSpec().getTemplate();
  }

  /** Two serving pods of the first spec, and a later template. */
  private static PodRollout changeTo(String spec, ShoalImage image, Instant now) {
    List<FleetPod> pods = pods(OLD, OLD);
    for (FleetPod pod : pods) {
      PodTemplateSpec first = template(FIRST, ClusterFixtures.IMAGE);
      pod.pod().setSpec(first.getSpec());
      pod.pod().getMetadata().setAnnotations(first.getMetadata().getAnnotations());
    }
    return new PodRollout(
        new ObservedFleet(2, pods, Optional.of(control("AA"))),
        Optional.of(new LatestTemplate(LATEST, template(spec, image))),
        rules(1, Map.of(), now));
  }

  @Test
  @Tag("O5")
  void aNewApplicationImageIsPatchedInPlaceAndNothingDrains() {
    PodRollout rollout =
        changeTo("{application: {image: 'shop:2'}}", ClusterFixtures.IMAGE, ClusterFixtures.NOW);

    assertThat(rollout.podsToDrain()).isEmpty();
    assertThat(rollout.podsToPatch()).hasSize(1);
    FleetPod patched = new FleetPod(rollout.podsToPatch().getFirst());
    assertThat(patched.pod().getSpec().getContainers())
        .extracting(Container::getImage)
        .containsExactly("shop:2", "shoal:1");

    PodRollout next =
        new PodRollout(
            new ObservedFleet(
                2, List.of(rollout.fleet().pods().getFirst(), patched), rollout.fleet().control()),
            rollout.latest(),
            rollout.rules());
    assertThat(next.podsToPatch()).as("while the old container still runs").isEmpty();
    assertThat(next.candidates(ClusterFixtures.NO_ZONES).getLast())
        .isEqualTo(new CandidateNode("shop-1", "192.0.2.1:7400", "", true));

    patched.pod().getStatus().getContainerStatuses().getFirst().setContainerID("containerd://new");
    assertThat(next.podsToPatch())
        .extracting(pod -> pod.getMetadata().getName())
        .containsExactly("shop-0");
  }

  @Test
  @Tag("O5")
  void anyOtherChangeReplacesThePod() {
    PodRollout rollout =
        changeTo(
            "{application: {image: 'shop:2', env: [{name: A, value: b}]}}",
            ClusterFixtures.IMAGE,
            ClusterFixtures.NOW);

    assertThat(rollout.podsToPatch()).isEmpty();
    assertThat(rollout.podsToDrain()).extracting(FleetPod::name).containsExactly("shop-1");
  }

  @Test
  @Tag("O13")
  void fleetsAreUpgradedInTurnAndOneThatIsStalledOrDeletedBlocksNone() {
    UpgradeQueue queue = new UpgradeQueue(1);
    PodRollout upgrade = changeTo(FIRST, NEXT_SHOAL, ClusterFixtures.NOW);

    assertThat(queue.admit("a", upgrade, false).podsToDrain()).hasSize(1);
    assertThat(queue.admit("b", upgrade, false).podsToDrain()).isEmpty();
    assertThat(queue.admit("a", upgrade, false).podsToDrain()).hasSize(1);

    queue.admit("a", upgrade, /* stalled= */ true);
    assertThat(queue.admit("b", upgrade, false).podsToDrain()).hasSize(1);

    PodRollout later = changeTo(FIRST, NEXT_SHOAL, ClusterFixtures.NOW.plusSeconds(31));
    assertThat(queue.admit("c", later, false).podsToDrain()).hasSize(1);
  }

  @Test
  @Tag("O13")
  void aUsersOwnChangeWaitsForNoTurn() {
    UpgradeQueue queue = new UpgradeQueue(1);
    queue.admit("a", changeTo(FIRST, NEXT_SHOAL, ClusterFixtures.NOW), false);

    PodRollout own =
        changeTo(
            "{application: {image: 'shop:1', args: [fast]}}",
            ClusterFixtures.IMAGE,
            ClusterFixtures.NOW);

    assertThat(queue.admit("b", own, false).podsToDrain()).hasSize(1);
  }
}
