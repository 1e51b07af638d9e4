package dev.shoal.planner.model;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class FleetTest {
  @Test
  void aShareOfTheRoomShrinksEachLimitThatThereIs() {
    assertThat(new Fleet(4, 1000, 8000).withShareOfRoom(0.25)).isEqualTo(new Fleet(4, 250, 2000));
    assertThat(Fleet.ofItems(4, 1000).withShareOfRoom(1e-9)).isEqualTo(Fleet.ofItems(4, 1));
  }

  @Test
  void theShareOfNoReadsLeavesTheRoomWhole() {
    Fleet fleet = Fleet.ofItems(4, 1000);

    assertThat(fleet.withShareOfRoom(Double.NaN)).isEqualTo(fleet);
    assertThat(fleet.withShareOfRoom(0)).isEqualTo(fleet);
  }
}
