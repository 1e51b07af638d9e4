package dev.shoal.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.Serializable;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class SerializingCodecTest {
  private static final ClassLoader LOADER = SerializingCodecTest.class.getClassLoader();
  private static final AtomicInteger MADE = new AtomicInteger();

  private final Codec<Object> strict = Codec.serializing(LOADER, List.of());

  record Noisy(int number) implements Serializable {
    Noisy {
      MADE.incrementAndGet();
    }
  }

  @Test
  void theJdksValuesAndCollectionsNeedNoListing() {
    Object value =
        List.of(
            Map.of("a", Set.of(1L, 2L)),
            new TreeMap<>(Map.of(TimeUnit.DAYS, new BigDecimal("1.50"))),
            new HashSet<>(List.of(Instant.EPOCH, new UUID(1, 2))),
            EnumSet.of(TimeUnit.HOURS));

    assertThat(strict.decode(strict.encode(value))).isEqualTo(value);
  }

  @Test
  void anUnlistedClassIsRefusedBeforeAnyOfItsCodeRuns() {
    Codec<Object> lenient = Codec.serializing(LOADER, List.of("dev.shoal.**"));
    byte[] bytes = lenient.encode(new Object[] {new Noisy(1)});
    int made = MADE.get();

    assertThatThrownBy(() -> strict.decode(bytes)).hasMessageContaining("REJECTED");
    assertThat(MADE).hasValue(made);
    assertThatThrownBy(() -> strict.encode(new Noisy(1))).hasMessageContaining("Noisy");
  }

  @Test
  void aPatternCannotAllowEverything() {
    assertThatThrownBy(() -> Codec.serializing(LOADER, List.of("*")))
        .hasMessageContaining("names no classes");
  }
}
