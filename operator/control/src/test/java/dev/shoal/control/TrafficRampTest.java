package dev.shoal.control;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.HttpRules;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.PlanningSettings;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class TrafficRampTest {
  private static final CandidateNode OLD = new CandidateNode("a", "a:7400", "a:7481", true);
  private static final CandidateNode NEW = new CandidateNode("b", "b:7400", "b:7481", true);

  private final FleetControl control = new FleetControl(new MemoryFleetStore(), fleetOf(OLD));
  private long now;

  @Test
  void aNewMemberGetsItsShareInStepsOnceItsApplicationIsReady() {
    run(5, 100, OLD);

    assertThat(run(30, 100, OLD, new CandidateNode("b", "b:7400", "", true))).containsExactly(75);
    assertThat(run(8, 100, OLD, NEW)).containsExactly(75, 50, 25);
    assertThat(control.status().isSteady()).isFalse();
    assertThat(run(4, 100, OLD, NEW)).containsExactly(25, 0);
    assertThat(control.status().isSteady()).isTrue();
  }

  @Test
  void aFleetThatHoldsNothingWarmsNobody() {
    run(5, 0, OLD);

    assertThat(run(5, 0, OLD, NEW)).containsExactly(0);
  }

  /** Returns what is withheld from the last member, each time that it changes. */
  private Set<Integer> run(int seconds, int items, CandidateNode... candidates) {
    Set<Integer> withheld = new LinkedHashSet<>();
    control.want(fleetOf(candidates));
    for (int second = 0; second < seconds; second++) {
      now += TimeUnit.SECONDS.toNanos(1);
      for (CandidateNode node : candidates) {
        NodeStatus.Builder status =
            NodeStatus.newBuilder()
                .setName(node.name())
                .setIncarnation(node.name().charAt(0))
                .setViewNumber(control.ordersFor(node).getViewNumber())
                .setServing(true)
                .setSettled(true);
        status.getUsageBuilder().setItems(items);
        control.answered(node, status.build(), now, now);
      }
      control.step(now);
      withheld.add(control.status().view().getMembersList().getLast().getWithheldPercent());
    }
    return withheld;
  }

  private static DesiredFleet fleetOf(CandidateNode... candidates) {
    return new DesiredFleet(
        List.of(candidates),
        Consistency.CONSISTENCY_STRONG,
        "",
        PlanningSettings.getDefaultInstance(),
        true,
        Set.of(),
        Duration.ofSeconds(9),
        0,
        HttpRules.getDefaultInstance(),
        List.of());
  }
}
