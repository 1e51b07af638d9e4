package dev.shoal.hibernate.format;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.Timestamp;
import java.time.Instant;
import java.util.Date;
import org.junit.jupiter.api.Test;

class KeyEncoderTest {
  private static final Instant NOON = Instant.parse("2020-01-01T12:00:00.123Z");

  @Test
  void timestampsWithinOneMillisecondAreDifferentIds() {
    assertThat(KeyEncoder.normalized(Timestamp.from(NOON.plusNanos(1000))))
        .isNotEqualTo(KeyEncoder.normalized(Timestamp.from(NOON)));
  }

  @Test
  void aDateAndATimestampOfOneMomentAreTheSameId() {
    assertThat(KeyEncoder.normalized(Date.from(NOON)))
        .isEqualTo(KeyEncoder.normalized(Timestamp.from(NOON)));
  }
}
