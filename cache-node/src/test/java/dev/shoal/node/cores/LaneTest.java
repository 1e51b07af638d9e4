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

class LaneTest {
  private static final int TASKS = 50_000;

  @AutoClose private final Loops loops = new Loops(3);
  private final List<Core> cores = loops.each();
  private final Lane lane = new Lane(cores.getFirst());

  @Test
  void tasksRunOneAtATimeAndInOrderWhileTheLaneMoves() {
    List<List<Integer>> seen = List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    Set<Core> used = new HashSet<>();
    int[] unguardedCount = {0};
    for (int i = 0; i < TASKS; i++) {
      int task = i;
      for (Core giver : cores) {
        Runnable work =
            () -> {
              seen.get(giver.number()).add(task);
              used.add(lane.runningOn());
              if (++unguardedCount[0] % 100 == 0) {
                lane.moveTo(cores.get(unguardedCount[0] / 100 % 3));
              }
            };
        giver.loop().execute(() -> lane.executePromptly(work));
      }
    }
    cores.forEach(core -> core.loop().submit(() -> {}).syncUninterruptibly());

    assertThat(CompletableFuture.supplyAsync(() -> unguardedCount[0], lane).join())
        .isEqualTo(3 * TASKS);
    assertThat(seen).allMatch(IntStream.range(0, TASKS).boxed().toList()::equals);
    assertThat(used).hasSize(3);
  }

  @Test
  void aTaskRunsAtOnceOnItsOwnCoreButNeverWithinAnother() {
    Lane neighbour = new Lane(cores.getFirst());
    List<String> order = new ArrayList<>();
    Runnable outer =
        () -> {
          neighbour.executePromptly(() -> order.add("inner"));
          order.add("outer");
        };
    Runnable onLoop =
        () -> {
          lane.executePromptly(outer);
          order.add("after");
        };

    cores.getFirst().loop().submit(onLoop).syncUninterruptibly();

    assertThat(CompletableFuture.supplyAsync(() -> order, neighbour).join())
        .containsExactly("outer", "after", "inner");
  }
}
