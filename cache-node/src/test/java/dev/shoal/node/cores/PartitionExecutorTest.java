package dev.shoal.node.cores;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class PartitionExecutorTest {
  private static final int TASKS = 50_000;

  @AutoClose private final NodeEventLoops loops = new NodeEventLoops(3);
  private final List<CoreEventLoop> cores = loops.each();
  private final PartitionExecutor executor = new PartitionExecutor(cores.getFirst());

  @Test
  void tasksRunOneAtATimeAndInOrderWhileTheExecutorMoves() {
    List<List<Integer>> seen = List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    Set<CoreEventLoop> used = new HashSet<>();
    int[] unguardedCount = {0};
    for (int i = 0; i < TASKS; i++) {
      int task = i;
      for (CoreEventLoop giver : cores) {
        Runnable work =
            () -> {
              seen.get(giver.number()).add(task);
              used.add(executor.runningOn());
              if (++unguardedCount[0] % 100 == 0) {
                executor.moveTo(cores.get(unguardedCount[0] / 100 % 3));
              }
            };
        giver.loop().execute(() -> executor.executePromptly(work));
      }
    }
    cores.forEach(core -> core.loop().submit(() -> {}).syncUninterruptibly());

    assertThat(CompletableFuture.supplyAsync(() -> unguardedCount[0], executor).join())
        .isEqualTo(3 * TASKS);
    assertThat(seen).allMatch(IntStream.range(0, TASKS).boxed().toList()::equals);
    assertThat(used).hasSize(3);
  }

  @Test
  void aTaskRunsAtOnceOnItsOwnCoreButNeverWithinAnother() {
    PartitionExecutor neighbour = new PartitionExecutor(cores.getFirst());
    List<String> order = new ArrayList<>();
    Runnable outer =
        () -> {
          neighbour.executePromptly(() -> order.add("inner"));
          order.add("outer");
        };
    Runnable onLoop =
        () -> {
          executor.executePromptly(outer);
          order.add("after");
        };

    cores.getFirst().loop().submit(onLoop).syncUninterruptibly();

    assertThat(CompletableFuture.supplyAsync(() -> order, neighbour).join())
        .containsExactly("outer", "after", "inner");
  }
}
