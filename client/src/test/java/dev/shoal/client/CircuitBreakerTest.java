package dev.shoal.client;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class CircuitBreakerTest {
  private static final long SECOND_NANOS = Duration.ofSeconds(1).toNanos();

  @Test
  void afterThreeFailuresOneProbeGoesThroughNowAndThen() {
    CircuitBreaker breaker = new CircuitBreaker(3);
    breaker.onFailure(0);
    breaker.onFailure(0);
    assertThat(breaker.allows(0)).isTrue();

    breaker.onFailure(0);
    assertThat(breaker.allows(0)).isFalse();
    assertThat(breaker.allows(SECOND_NANOS)).isTrue();
    assertThat(breaker.allows(SECOND_NANOS)).isFalse();

    breaker.onSuccess();
    assertThat(breaker.allows(SECOND_NANOS)).isTrue();
  }
}
