package dev.shoal.client;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

@Execution(ExecutionMode.CONCURRENT)
class HitChecksTest extends FleetFixture {
  @Test
  void onlyAHitThatNoWriteExplainsCountsAsStale() {
    use(fleet.client().checkHits(1));
    List.of(1L, 2L, 3L, 4L, 5L).forEach(id -> titles.set(id, "old"));

    titles.get(1L, id -> "old");
    titles.get(
        2L,
        id -> {
          shoal.write().put(titles, id, "new").commit(() -> {});
          return "new";
        });
    assertThat(titles.get(3L, id -> "changed behind the cache")).isEqualTo("old");
    titles.getAllAsync(List.of(4L), ids -> CompletableFuture.completedFuture(Map.of())).join();
    try (Scope ignored = Scope.withoutFills()) {
      titles.get(5L, id -> "from an old snapshot");
    }

    await().until(() -> fleet.deleted.size() >= 2);
    assertThat(shoal.hitChecks()).isEqualTo(Map.of("title", new HitCheckCounts(4, 2)));
    assertThat(fleet.deleted).containsExactlyInAnyOrder("title:3", "title:4");
  }

  @Test
  void aLoaderThatFailsInACheckDoesNotFailTheRead() {
    use(fleet.client().checkHits(1));
    titles.set(1L, "old");

    String title =
        titles.get(
            1L,
            id -> {
              throw new IllegalStateException("the database is away");
            });

    assertThat(title).isEqualTo("old");
    assertThat(shoal.hitChecks()).isEmpty();
  }
}
