package dev.shoal.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shoal.jcache.SpringAnnotationsTest.Pages;
import java.io.IOException;
import java.util.List;
import java.util.UUID;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** A process whose node does not answer. Each test waits out a write's timeout of 10 seconds. */
@Execution(ExecutionMode.CONCURRENT)
class CutOffProcessTest {
  private final TestManagers nodes = new TestManagers("test-" + UUID.randomUUID());
  private final MapDatabase database = new MapDatabase();

  @AfterEach
  void stop() {
    nodes.close();
  }

  @Test
  @Tag("J2")
  void aPutThatCannotReachTheCacheDoesNotWriteTheDatabase() throws IOException {
    database.cacheIn(nodes.managerOn(0)).put("k", "old");
    Cache<String, String> cutOff = database.cacheIn(nodes.cutOffManager());

    assertThatThrownBy(() -> cutOff.put("k", "new")).isInstanceOf(CacheException.class);

    assertThat(database.rows).containsEntry("k", "old");
  }

  @Test
  @Tag("J8")
  void conditionalChangesThrowWhileTheCacheIsAway() throws IOException {
    CacheManager manager = nodes.cutOffManager();
    Cache<String, String> plain = manager.createCache("plain", new MutableConfiguration<>());

    for (Cache<String, String> cutOff : List.of(plain, database.cacheIn(manager))) {
      assertThatThrownBy(() -> cutOff.replace("k", "old", "new"))
          .isInstanceOf(CacheException.class);
      assertThatThrownBy(() -> cutOff.replace("k", "new")).isInstanceOf(CacheException.class);
      assertThatThrownBy(() -> cutOff.remove("k", "old")).isInstanceOf(CacheException.class);
      assertThatThrownBy(() -> cutOff.putIfAbsent("k", "new")).isInstanceOf(CacheException.class);
    }
    assertThat(database.writes).hasValue(0);
  }

  @Test
  @Tag("J3")
  void whileTheCacheIsAwayAResultIsReturnedButAChangeFails() throws IOException {
    try (var context = SpringAnnotationsTest.applicationOn(nodes.cutOffManager())) {
      Pages cutOff = context.getBean(Pages.class);

      assertThat(cutOff.page("home", () -> "run 1")).isEqualTo("run 1");
      assertThat(cutOff.pageOnce("home", () -> "run 2")).isEqualTo("run 2");
      assertThatThrownBy(() -> cutOff.publish("home")).isInstanceOf(CacheException.class);
    }
  }
}
