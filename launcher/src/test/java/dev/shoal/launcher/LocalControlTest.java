package dev.shoal.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.control.DesiredFleet;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.HttpRules;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class LocalControlTest {
  @Test
  void turningPlanningOffChangesOnlyTheStrategy() {
    assertThat(LocalControl.withoutPlans(fleetWith("Auto"))).isEqualTo(fleetWith("None"));
  }

  private static DesiredFleet fleetWith(String strategy) {
    return new DesiredFleet(
        List.of(),
        Consistency.CONSISTENCY_STRONG,
        "",
        ControlPolicy.planning(strategy, Duration.ofMinutes(1)),
        true,
        Set.of(),
        Duration.ofSeconds(7),
        8,
        HttpRules.newBuilder().setRequestTypeHeader("x-tenant").build(),
        List.of());
  }
}
