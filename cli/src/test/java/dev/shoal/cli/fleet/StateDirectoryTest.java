package dev.shoal.cli.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.control.FleetStore.Stored;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StateDirectoryTest {
  @TempDir Path directory;

  @Test
  void anApprovalReachesTheRunningFleetAndNotTheNext() {
    try (StateDirectory state = StateDirectory.claim(directory)) {
      StateDirectory.approve(directory, 2);
      assertThat(state.approvedPlans()).containsExactly(2);
    }
    try (StateDirectory state = StateDirectory.claim(directory)) {
      assertThat(state.approvedPlans()).isEmpty();
    }
  }

  @Test
  void aWriteFromAnOldReadingIsRefused() {
    try (StateDirectory state = StateDirectory.claim(directory)) {
      Optional<Stored> first = state.replace(Optional.empty(), "one");
      Optional<Stored> second = state.replace(first, "two");

      assertThat(state.replace(first, "three")).isEmpty();
      assertThat(state.load()).isPresent().isEqualTo(second);
    }
  }

  @Test
  void aNewFleetDoesNotInheritTheViewsOfAnOldOne() {
    try (StateDirectory old = StateDirectory.claim(directory)) {
      old.replace(Optional.empty(), "view 7");
    }

    try (StateDirectory state = StateDirectory.claim(directory)) {
      assertThat(state.load()).isEmpty();
    }
  }
}
