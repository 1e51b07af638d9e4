package dev.shoal.spring.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.hibernate.LazyInitializationException;
import org.hibernate.collection.spi.PersistentBag;
import org.hibernate.collection.spi.PersistentSet;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.data.domain.PageImpl;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Sort;

class ObjectGraphCodecTest {
  private static final ClassLoader LOADER = ObjectGraphCodecTest.class.getClassLoader();
  private static final AtomicInteger MADE = new AtomicInteger();

  private final ObjectGraphCodec codec =
      new ObjectGraphCodec(LOADER, List.of("dev.shoal.spring.**"));

  record Price(BigDecimal amount, Optional<TimeUnit> per, List<String> notes) {
    Price {
      notes = List.copyOf(notes);
      MADE.incrementAndGet();
    }
  }

  static final class Team {
    final Set<Player> players = new HashSet<>();
  }

  static final class Player {
    final Team aTeam;
    final String name;

    Player(Team team, String name) {
      aTeam = team;
      this.name = name;
      team.players.add(this);
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Player player && player.name.equals(name);
    }

    @Override
    public int hashCode() {
      return name.hashCode();
    }
  }

  static Stream<Object> values() {
    return Stream.of(
        "Über \uD83D\uDC1F",
        "cut \uD83D",
        'c',
        -0.0,
        new int[] {1, 2},
        new String[][] {{"a", null}},
        Map.of(
            UUID.randomUUID(),
            Set.of(
                LocalDate.EPOCH,
                Instant.MAX,
                ZonedDateTime.parse("2020-01-01T00:00+01:00[Europe/Paris]"))),
        new ConcurrentHashMap<>(Map.of(1, 2)),
        new CopyOnWriteArrayList<>(List.of(1L)),
        Collections.unmodifiableSortedSet(new TreeSet<>(List.of(2, 1)).descendingSet()),
        EnumSet.of(TimeUnit.DAYS),
        new Price(new BigDecimal("1.50"), Optional.of(TimeUnit.HOURS), List.of("net")),
        new PageImpl<>(
            List.of(new Price(BigDecimal.ONE, Optional.empty(), List.of())),
            PageRequest.of(2, 1, Sort.by("amount").descending()),
            9),
        new PageImpl<>(List.of("unpaged")));
  }

  @ParameterizedTest
  @Tag("J7")
  @MethodSource("values")
  void aValueComesBackEqual(Object value) {
    assertThat(copyOf(List.of(value)).get(0)).isEqualTo(value);
  }

  @Test
  void aCycleThroughASetIsRestored() {
    Team team = new Team();
    Player ada = new Player(team, "Ada");

    Player copy = copyOf(ada);

    assertThat(copy.aTeam.players.contains(copy)).isTrue();
    assertThat(copy.aTeam.players.iterator().next()).isSameAs(copy);
  }

  @Test
  @Tag("J6")
  void hibernatesCollectionsAreCopiedIfLoadedAndStayLazyIfNot() {
    List<Collection<String>> copies =
        copyOf(
            List.of(
                new PersistentSet<>(null, new HashSet<>(Set.of("loaded"))),
                new PersistentBag<String>()));

    assertThat(copies.get(0)).containsExactly("loaded");
    assertThatThrownBy(copies.get(1)::size).isInstanceOf(LazyInitializationException.class);
  }

  @Test
  void aClassThatIsNotAllowedIsRefusedByNameBeforeAnyOfItsCodeRuns() {
    ObjectGraphCodec strict = new ObjectGraphCodec(LOADER, List.of("dev.shoal.spring.*"));
    Optional<Object> price = Optional.of(new Price(BigDecimal.ONE, Optional.empty(), List.of()));
    byte[] bytes = codec.encode(price);
    int made = MADE.get();

    assertThatThrownBy(() -> strict.encode(price)).hasMessageContaining("$Price is not among");
    assertThatThrownBy(() -> strict.decode(bytes)).hasMessageContaining("$Price is not among");
    assertThat(MADE).hasValue(made);
  }

  @Test
  void damagedBytesGiveAValueOrTheOneException() {
    SplittableRandom random = new SplittableRandom(1);
    byte[] whole = codec.encode(Optional.of(values().toList()));
    int refused = 0;
    for (int i = 0; i < 5_000; i++) {
      byte[] damaged =
          Arrays.copyOf(whole, i % 10 == 0 ? random.nextInt(1, whole.length) : whole.length);
      damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
      try {
        codec.decode(damaged);
      } catch (IllegalArgumentException expected) {
        refused++;
      }
    }

    assertThat(refused).isGreaterThan(2_500);
  }

  @Test
  void aValueThatIsNestedTooDeeplyIsRefused() {
    Object nested = Stream.<Object>iterate("core", List::of).skip(10_000).findFirst().orElseThrow();

    assertThatThrownBy(() -> copyOf(nested)).hasMessageContaining("nested too deeply");
  }

  @SuppressWarnings("unchecked")
  private <T> T copyOf(T value) {
    return (T) codec.decode(codec.encode(Optional.of(value))).orElseThrow();
  }
}
