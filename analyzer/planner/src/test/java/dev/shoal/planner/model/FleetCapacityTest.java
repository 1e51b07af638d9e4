package dev.shoal.planner.model;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class FleetCapacityTest {
  @Test
  void aShareOfTheRoomShrinksEachLimitThatThereIs() {
    assertThat(new FleetCapacity(4, 1000, 8000).withShareOfRoom(0.25))
        .isEqualTo(new FleetCapacity(4, 250, 2000));
    assertThat(FleetCapacity.ofItems(4, 1000).withShareOfRoom(1e-9))
        .isEqualTo(FleetCapacity.ofItems(4, 1));
  }

  @Test
  void theShareOfNoReadsLeavesTheRoomWhole() {
    FleetCapacity fleet = FleetCapacity.ofItems(4, 1000);

    assertThat(fleet.withShareOfRoom(Double.NaN)).isEqualTo(fleet);
    assertThat(fleet.withShareOfRoom(0)).isEqualTo(fleet);
  }
}
