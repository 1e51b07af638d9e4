package dev.shoal.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class KeysAndValuesTest {
  private final TestManagers nodes = new TestManagers("test-" + UUID.randomUUID());
  private Cache<Object, Object> cache;

  record Search(List<String> words, LocalDate from, LocalDate to) implements Serializable {}

  record Plain(int number) {}

  static final class Product implements Serializable {
    private static final long serialVersionUID = 1;

    long id = 7;
    String label = "desk";

    @Override
    public boolean equals(Object other) {
      return other instanceof Product product && product.id == id;
    }

    @Override
    public int hashCode() {
      return Long.hashCode(id);
    }
  }

  @BeforeEach
  void start() throws IOException {
    cache = nodes.managerOn(0).createCache("any", new MutableConfiguration<>());
  }

  @AfterEach
  void stop() {
    nodes.close();
  }

  static Stream<List<Object>> equalKeys() {
    Map<String, Integer> roomy = new HashMap<>(64);
    roomy.putAll(Map.of("a", 1, "b", 2));
    LocalDate day = LocalDate.of(2020, 1, 1);
    return Stream.of(
        List.of(List.of(1L, 2L), new ArrayList<>(List.of(1L, 2L))),
        List.of(Arrays.asList(1L), Stream.of(1L).toList()),
        List.of(new TreeMap<>(roomy), roomy),
        List.of(new LinkedHashSet<>(List.of(2, 1)), Set.of(1, 2)),
        List.of(new Search(null, day, day), new Search(null, day, LocalDate.of(2020, 1, 1))),
        List.of(
            new Search(List.of("oak"), day, null), new Search(Arrays.asList("oak"), day, null)));
  }

  @ParameterizedTest
  @Tag("J5")
  @MethodSource("equalKeys")
  void equalKeysAreOneKey(List<Object> keys) {
    assertThat(keys.get(0)).isEqualTo(keys.get(1));
    cache.put(keys.get(0), "value");

    assertThat(cache.iterator().next().getKey()).isEqualTo(keys.get(0));
    assertThat(cache.remove(keys.get(1))).isTrue();

    assertThat(cache.get(keys.get(0))).isNull();
  }

  @Test
  @Tag("J5")
  void unequalKeysStayApart() {
    List<Object> keys =
        List.of(
            List.of(1),
            List.of(1L),
            Set.of(1),
            List.of("1"),
            List.of(List.of(1)),
            Map.of(1, 1),
            List.of("\uD800"),
            List.of("?"),
            List.of("a", "b"),
            List.of("b", "a"),
            List.of("ab"));

    keys.forEach(key -> cache.put(key, keys.indexOf(key)));

    assertThat(keys).allMatch(key -> cache.get(key).equals(keys.indexOf(key)));
  }

  @Test
  @Tag("J5")
  void aKeyWhoseEqualsIgnoresAFieldIsRefusedByName() {
    assertThatThrownBy(() -> cache.put(List.of(new Product()), "value"))
        .isInstanceOf(CacheException.class)
        .hasMessageContainingAll("Product", "label");
  }

  @Test
  @Tag("J7")
  void theJdksConcurrentClassesAreAccepted() {
    for (Object value :
        List.of(
            new ConcurrentHashMap<>(Map.of(1, 2)),
            new CopyOnWriteArrayList<>(List.of(1)),
            new AtomicLong(7),
            new ConcurrentSkipListSet<>(List.of(1)),
            new TreeSet<>(String.CASE_INSENSITIVE_ORDER))) {
      cache.put("k", value);

      assertThat(cache.get("k")).isInstanceOf(value.getClass()).hasToString(value.toString());
    }
  }

  @Test
  @Tag("J7")
  void aClassThatIsNotSerializableIsNamed() {
    assertThatThrownBy(() -> cache.put("k", new ArrayList<>(List.of(new Plain(1)))))
        .hasMessageContaining("KeysAndValuesTest$Plain is not Serializable");
  }

  @Test
  @Tag("J2")
  void aValueThatIsRefusedAsTooLargeLeavesNoOldOne() {
    cache.put("k", "old");

    assertThatThrownBy(() -> cache.put("k", "x".repeat(1 << 20))).hasMessageContaining("limit");

    assertThat(cache.get("k")).isNull();
  }
}
