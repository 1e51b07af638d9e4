package dev.shoal.hibernate;

import static java.util.Objects.requireNonNull;

import dev.shoal.hibernate.format.FieldValueCodec;
import java.math.BigDecimal;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.Date;
import java.util.stream.Stream;
import org.hibernate.cache.internal.NaturalIdCacheKey;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.BasicType;
import org.hibernate.type.Type;
import org.jspecify.annotations.Nullable;

/**
 * Makes cache keys from identifiers. Identifiers that Hibernate treats as equal, such as the
 * decimals 1.0 and 1.00, must give the same bytes, or a write through one would not invalidate the
 * other.
 */
record KeyEncoder(FieldValueCodec values) {
  NamespacedKey ofId(
      Object id, Type type, SessionFactoryImplementor factory, @Nullable String tenant) {
    Object coerced =
        type instanceof BasicType<?> basic ? basic.getJavaTypeDescriptor().coerce(id) : id;
    return key(requireNonNull(type.disassemble(coerced, factory)), tenant);
  }

  NamespacedKey ofNaturalId(
      Object id, EntityPersister entity, SharedSessionContractImplementor session) {
    Object parts = NaturalIdCacheKey.from(id, entity, session).getNaturalIdValues();
    return key(parts, session.getTenantIdentifier());
  }

  private NamespacedKey key(Object id, @Nullable String tenant) {
    Object plain = normalized(id);
    return new NamespacedKey(
        values.encode(tenant == null ? plain : new Object[] {plain, tenant}), id);
  }

  // Applications use java.util.Date in identifiers.
  @SuppressWarnings("JavaUtilDate")
  static @Nullable Object normalized(@Nullable Object part) {
    if (part instanceof Object[] parts) {
      return Stream.of(parts).<@Nullable Object>map(KeyEncoder::normalized).toArray();
    } else if (part instanceof BigDecimal number) {
      return number.stripTrailingZeros();
    } else if (part instanceof Timestamp time) {
      return time.toInstant();
    } else if (part instanceof Date date) {
      return Instant.ofEpochMilli(date.getTime());
    } else if (part instanceof OffsetDateTime time) {
      return time.toInstant();
    } else if (part instanceof ZonedDateTime time) {
      return time.toInstant();
    }
    return part;
  }
}
