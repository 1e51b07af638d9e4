package dev.shoal.spring.codec;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The kinds of value. The position of each is stored in the cache, so new ones go at the end. */
enum ValueTag {
  NULL,
  /** An object that has already been written, by its number in the order of writing. */
  REFERENCE,
  STRING(String.class, text -> text),
  LONG(Long.class, Long::valueOf),
  INTEGER(Integer.class, Integer::valueOf),
  SHORT(Short.class, Short::valueOf),
  BYTE(Byte.class, Byte::valueOf),
  BOOLEAN(Boolean.class, Boolean::valueOf),
  DOUBLE(Double.class, Double::valueOf),
  FLOAT(Float.class, Float::valueOf),
  DECIMAL(BigDecimal.class, BigDecimal::new),
  UNIQUE_ID(UUID.class, UUID::fromString),
  INSTANT(Instant.class, Instant::parse),
  DATE(LocalDate.class, LocalDate::parse),
  DATE_TIME(LocalDateTime.class, LocalDateTime::parse),
  ENUM,
  OPTIONAL,
  ARRAY,
  COLLECTION,
  MAP,
  RECORD,
  OBJECT,
  /** A collection of Hibernate's that was never loaded. */
  LAZY_COLLECTION,
  SERIALIZED;

  /** Values can be nested this deeply, which a thread's stack has room for. */
  static final int MAX_DEPTH = 400;

  static final List<ValueTag> ALL = List.of(values());

  private static final Map<Class<?>, ValueTag> WRITTEN_AS_TEXT =
      ALL.stream()
          .filter(tag -> tag.type != null)
          .collect(Collectors.toMap(tag -> requireNonNull(tag.type), tag -> tag));

  private final @Nullable Class<?> type;

  @SuppressWarnings("ImmutableEnumChecker") // The parsers hold no state.
  private final @Nullable Function<String, Object> parser;

  ValueTag() {
    type = null;
    parser = null;
  }

  ValueTag(Class<?> type, Function<String, Object> parser) {
    this.type = type;
    this.parser = parser;
  }

  /** Returns the tag of a class that is written as its text, or null for any other. */
  static @Nullable ValueTag ofTextType(Class<?> type) {
    return WRITTEN_AS_TEXT.get(type);
  }

  Object parse(String text) {
    return requireNonNull(parser).apply(text);
  }
}
