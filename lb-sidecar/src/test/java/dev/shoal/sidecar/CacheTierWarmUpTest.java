package dev.shoal.sidecar;

import static org.awaitility.Awaitility.await;

import dev.shoal.frontend.warmup.JitWarmUp;
import dev.shoal.sidecar.tier.CacheTierWarmUp;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** The made-up traffic that a sidecar runs before it is ready. */
class CacheTierWarmUpTest {
  @Test
  void itsRoundsAreAnsweredAndCancellingItLeavesNoThread() {
    AtomicInteger rounds = new AtomicInteger();
    CompletableFuture<?> warmUp =
        JitWarmUp.start(
            Duration.ofHours(1),
            opened -> {
              CacheTierWarmUp traffic = new CacheTierWarmUp(opened, /* withRedis= */ true);
              return () -> {
                traffic.round();
                rounds.incrementAndGet();
              };
            });
    await().atMost(Duration.ofMinutes(1)).until(() -> rounds.get() >= 20);
    warmUp.cancel(false);
    await()
        .atMost(Duration.ofMinutes(1))
        .until(() ->
            Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().startsWith("warm-up")));
  }
}
