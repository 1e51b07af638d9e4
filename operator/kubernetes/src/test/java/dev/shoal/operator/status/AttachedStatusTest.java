package dev.shoal.operator.status;

import static dev.shoal.operator.ClusterFixtures.LATEST;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.control.FleetStatus;
import dev.shoal.crds.cluster.AttachedStatus;
import dev.shoal.crds.cluster.CacheClusterStatus;
import dev.shoal.fleet.v1.AttachedPool;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.MemberState;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.operator.ClusterFixtures;
import dev.shoal.operator.rollout.AttachedPod;
import dev.shoal.operator.rollout.FleetSize;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AttachedStatusTest {
  private static final FleetStatus FLEET = ClusterFixtures.control("AAA");

  @Test
  void aFleetThatUsesNoAttachedPodsSaysNothingOfThem() {
    assertThat(status("{}", FLEET).attached()).isNull();
    assertThat(status("{attach: {}}", FLEET).attached()).isEqualTo(new AttachedStatus(0, 0));
  }

  @Test
  void podsThatStartLeaveOrFailAreCountedAndChangeNoCondition() {
    NodeStatus serving = NodeStatus.newBuilder().setServing(true).build();
    AttachedPool pool =
        AttachedPool.newBuilder()
            .addNodes(Member.newBuilder().setName("good"))
            .addNodes(Member.newBuilder().setName("silent"))
            .addNodes(
                Member.newBuilder().setName("leaving").setState(MemberState.MEMBER_STATE_DRAINING))
            .build();
    FleetStatus control =
        new FleetStatus(
            FLEET.view().toBuilder().addPools(pool).build(),
            FLEET.nodes(),
            true,
            List.of(),
            FLEET.analyzer(),
            Optional.empty(),
            Optional.empty(),
            Map.of("good", serving, "leaving", serving, "new", NodeStatus.getDefaultInstance()));

    CacheClusterStatus status = status("{}", control, "good", "silent", "leaving", "new");

    assertThat(status.attached()).isEqualTo(new AttachedStatus(4, 1));
    assertThat(status.conditions()).isEqualTo(status("{}", FLEET).conditions());
  }

  private static CacheClusterStatus status(String spec, FleetStatus control, String... attached) {
    return StatusBuilder.of(
        new ReconcileObservation(
            ClusterFixtures.cluster(spec),
            ClusterFixtures.rollout(3, ClusterFixtures.pods(LATEST, LATEST, LATEST), control),
            FleetSize.fixed(3),
            Optional.empty(),
            Duration.ZERO,
            Stream.of(attached).map(ClusterFixtures::attachedPod).map(AttachedPod::new).toList()),
        ClusterFixtures.NOW);
  }
}
