package dev.shoal.node.cores;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.netty.channel.EventLoop;
import java.time.Duration;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

class NodeEventLoopsTest {
  @Test
  void theControlLoopTakesWorkForAsLongAsACoreRuns() throws Exception {
    Future<Boolean> controlWasStopping;
    try (NodeEventLoops loops = new NodeEventLoops(1)) {
      EventLoop core = loops.each().getFirst().loop();
      controlWasStopping =
          core.submit(() -> {
            await().atMost(Duration.ofMinutes(1)).until(core::isShuttingDown);
            return loops.control().isShuttingDown();
          });
    }

    assertThat(controlWasStopping.get()).isFalse();
  }
}
