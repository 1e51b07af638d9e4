package dev.shoal.hibernate;

import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.Version;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.UUID;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;

@Entity
@Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
class Book {
  enum Cover {
    HARD,
    SOFT
  }

  @Embeddable
  record Size(short width, double weight) {}

  @Id long id;
  @Version int version;
  @ManyToOne Shelf shelf;
  long copies;
  String title = "Über Bücher";
  Cover cover = Cover.SOFT;
  Size size = new Size((short) -3, 0.25);
  boolean signed = true;
  BigDecimal price = new BigDecimal("-12.50");
  UUID code = new UUID(-1, 7);
  Instant printed = Instant.parse("1960-01-02T03:04:05.000006Z");
  LocalDate sold = LocalDate.of(2020, 2, 29);
  LocalDateTime read = LocalDateTime.of(2021, 1, 1, 1, 1);
  Duration loan = Duration.ofDays(14);
  byte[] scan = {1, -2};
}
