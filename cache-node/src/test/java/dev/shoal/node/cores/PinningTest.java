package dev.shoal.node.cores;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.fleet.v1.Pinning;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

class PinningTest {
  @Test
  void pinsToTheContainersOwnCpusWhereverTheyAre() {
    Pinning pinning =
        PinningPolicy.PREFERRED.decide(3, PinningPolicy.parseCpuList(" 6-7,22\n"), 32);

    assertThat(pinning.getPinned()).isTrue();
    assertThat(pinning.getCpusList()).containsExactly(6, 7, 22);
  }

  @Test
  void doesNotPinInTheSharedPoolAndSaysWhatTheKubeletLacks() {
    Pinning pinning = PinningPolicy.REQUIRED.decide(2, List.of(0, 1, 2, 3), 4);

    assertThat(pinning.getPinned()).isFalse();
    assertThat(pinning.getRequired()).isTrue();
    assertThat(pinning.getMessage()).contains("cpuManagerPolicy: static");
    assertThat(PinningPolicy.PREFERRED.decide(2, List.of(0, 1), 2).getReason())
        .isEqualTo("CoresShared");
  }

  @Test
  void givesAReasonForEveryOtherWayOfNotPinning() {
    assertThat(PinningPolicy.PREFERRED.decide(0, List.of(3), 4).getReason())
        .isEqualTo("NoCoresRequested");
    assertThat(PinningPolicy.DISABLED.decide(1, List.of(3), 4).getReason()).isEqualTo("Disabled");
    assertThat(PinningPolicy.PREFERRED.decide(1, List.of(), 0).getReason())
        .isEqualTo("Unsupported");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void theKernelConfinesAPinnedThread() {
    int cpu = Affinity.allowedCpus().getLast();

    CompletableFuture<List<Integer>> allowed =
        CompletableFuture.supplyAsync(
            () -> Affinity.pinThisThread(cpu) ? Affinity.allowedCpus() : List.of(),
            task -> new Thread(task).start());

    assertThat(allowed.join()).containsExactly(cpu);
  }
}
