package dev.shoal.bench.auction;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** Tests the arithmetic of the database's CPU limit, at a tenth of a core. */
class CpuTokenBucketTest {
  private static final long MILLISECOND_NANOS = 1_000_000;

  private final CpuTokenBucket bucket = new CpuTokenBucket(0.1);

  @Test
  void debtIsRepaidAtTheShareOfACore() {
    assertThat(millisToWait(10, 1)).isZero();
    assertThat(millisToWait(10, 4)).isEqualTo(30);
    assertThat(millisToWait(20, 0)).isEqualTo(10);
    assertThat(millisToWait(10, 0)).isZero();
  }

  @Test
  void idleTimeIsSavedForOnePeriodOnly() {
    assertThat(millisToWait(60_000, 0)).isZero();
    assertThat(millisToWait(0, 10)).isZero();
    assertThat(millisToWait(0, 1)).isEqualTo(10);
  }

  private long millisToWait(long elapsedMillis, long usedMillis) {
    return bucket.nanosToWait(elapsedMillis * MILLISECOND_NANOS, usedMillis * MILLISECOND_NANOS)
        / MILLISECOND_NANOS;
  }
}
