package dev.shoal.gate;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class FenceProbesTest {
  private final FenceProbes probes = new FenceProbes();

  @Test
  void aLockThatIsNeverFreeIsClearedOnceItsEarlierHoldersHaveGone() {
    probes.onProbed(Map.of(3, Set.of("a", "b")), 10, 11);
    probes.onProbed(Map.of(3, Set.of("b", "c")), 20, 21);
    assertThat(probes.isAllClearSince(5)).isFalse();

    probes.onProbed(Map.of(3, Set.of("c", "d")), 30, 31);

    assertThat(probes.clearedBy(3, 5)).hasValue(31);
    assertThat(probes.clearedBy(3, 15)).isEmpty();
    assertThat(probes.isAllClearSince(5)).isTrue();
  }

  @Test
  void neitherAnEarlierProbeNorAnUnidentifiedHolderClearsALock() {
    probes.onProbed(Map.of(3, Set.of("a")), 10, 11);

    probes.onProbed(Map.of(3, Set.of("b")), 8, 12);
    probes.onProbed(Map.of(3, Set.of(FenceProbes.UNIDENTIFIED)), 20, 21);

    assertThat(probes.clearedBy(3, 5)).isEmpty();
  }
}
