package dev.shoal.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ReadSessionTest extends FleetFixture {
  @Test
  void whatIsFilledIsStoredAndTheOtherLeasesAreGivenUp() {
    titles.set(1L, "one");
    try (ReadSession read = shoal.read()) {
      assertThat(read.lookUp(titles, List.of(1L, 2L, 3L))).containsExactly("one", null, null);

      read.fill(titles, Map.of(1L, "not leased", 2L, "two"));

      assertThat(read.holds(titles, 2L)).isFalse();
      assertThat(read.holds(titles, 3L)).isTrue();
    }

    assertThat(fleet.fillLeases).isEmpty();
    assertThat(titles.getIfPresent(1L)).isEqualTo("one");
    assertThat(titles.getIfPresent(2L)).isEqualTo("two");
  }

  @Test
  void aKeyThatAnotherIsLoadingIsAMissWithoutALease() {
    try (ReadSession first = shoal.read();
        ReadSession second = shoal.read()) {
      first.lookUp(titles, List.of(1L));

      assertThat(second.lookUp(titles, List.of(1L))).containsOnlyNulls();
      assertThat(second.holds(titles, 1L)).isFalse();
    }
  }

  @Test
  void leasesAreGivenUpAfterTheCodecRefusesAFill() {
    Cache<Long, String> numbers =
        shoal.cache("number", Codec.longs(), Codec.longs().map(Long::valueOf, Object::toString));
    try (ReadSession read = shoal.read()) {
      read.lookUp(numbers, List.of(1L, 2L));

      assertThatThrownBy(() -> read.fill(numbers, Map.of(1L, "1", 2L, "two")))
          .isInstanceOf(NumberFormatException.class);
    }

    assertThat(fleet.fillLeases).isEmpty();
  }
}
