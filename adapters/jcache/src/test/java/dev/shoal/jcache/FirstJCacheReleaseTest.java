package dev.shoal.jcache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.node.server.ReleasedAdapter;
import dev.shoal.node.server.SharedFleet;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.BiFunction;
import javax.cache.Cache;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** The provider beside that of the first release, whose build {@code make bench} provides. */
@EnabledIfSystemProperty(named = ReleasedAdapter.PROPERTY, matches = ".+")
class FirstJCacheReleaseTest {
  private static final List<Object> KEYS = List.of("plain", List.of(1L, 2L));

  /** Opens a cache with whichever provider this class was loaded with, to take commands by name. */
  static BiFunction<String, Object, Object> process(String uri, String address, boolean beside) {
    Cache<Object, Object> cache =
        new TestManagers(uri)
            .managerAt(address, beside)
            .createCache("c", new MutableConfiguration<>());
    return (command, key) -> {
      switch (command) {
        case "get" -> {}
        case "remove" -> cache.remove(key);
        case "clear" -> cache.clear();
        default -> cache.put(key, command);
      }
      return cache.get(key);
    };
  }

  @Test
  void theTwoStepsOfARollOutLeaveNothingStale() throws Exception {
    String uri = "test-" + UUID.randomUUID();
    List<String> nodes = SharedFleet.addresses();
    BiFunction<String, Object, Object> released =
        new ReleasedAdapter("jcache").call(getClass(), "process", uri, nodes.get(0), false);
    var beside = process(uri, nodes.get(1), true);
    var current = process(uri, nodes.get(0), false);

    assertNeitherMissesTheOthersChanges(released, beside);
    assertThat(beside.apply("shared", "plain")).isEqualTo("shared");
    assertThat(released.apply("get", "plain")).isEqualTo("shared");
    assertNeitherMissesTheOthersChanges(beside, current);
    KEYS.forEach(key -> assertThat(current.apply("last", key)).isEqualTo("last"));
  }

  @Test
  void theRandomOperationsCatchTheFirstRelease() throws Exception {
    Map<String, Object> report =
        new ReleasedAdapter("jcache")
            .call(RandomOperations.class, "play", SharedFleet.addresses(), 1L, 1_000);

    assertThat((List<?>) report.get("violations")).isNotEmpty();
    System.out.println(
        "The first release's first violation: " + ((List<?>) report.get("violations")).get(0));
  }

  private static void assertNeitherMissesTheOthersChanges(
      BiFunction<String, Object, Object> one, BiFunction<String, Object, Object> other) {
    for (var pair : List.of(List.of(one, other), List.of(other, one))) {
      for (Object key : KEYS) {
        for (String change : List.of("new", "remove", "clear")) {
          assertThat(pair.get(0).apply("old", key)).isIn("old", null);
          assertThat(pair.get(1).apply(change, key)).isIn("new", null);
          assertThat(pair.get(0).apply("get", key)).isNotEqualTo("old");
        }
      }
    }
  }
}
