package dev.shoal.hibernate.format;

import static java.util.Objects.requireNonNull;

import dev.shoal.client.Codec;
import dev.shoal.client.guard.BinaryKey;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.Date;
import java.util.stream.Stream;
import org.hibernate.cache.internal.NaturalIdCacheKey;
import org.hibernate.cache.spi.QueryKey;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.BasicType;
import org.hibernate.type.Type;
import org.jspecify.annotations.Nullable;

/**
 * Makes cache keys from identifiers. Identifiers that the database treats as equal, such as the
 * decimals 1.0 and 1.00, must give the same bytes, or a write through one would not invalidate the
 * other.
 */
public final class KeyEncoder {
  /** No key that this class encodes begins with this byte. */
  private static final byte NATURAL_ID_OWNER_PREFIX = 'n';

  // A key is never decoded, so its classes need not be among the allowed ones.
  private static final FieldValueCodec PARTS =
      new FieldValueCodec(
          Codec.of(
              KeyEncoder::digestOf,
              digest -> {
                throw new UnsupportedOperationException("a key is never decoded");
              }));

  private KeyEncoder() {}

  public static RegionKey ofId(
      Object id, Type type, SessionFactoryImplementor factory, @Nullable String tenant) {
    // An application may name an entity by a number of another type than its id's.
    Object typed =
        id instanceof Number
                && type instanceof BasicType<?> basic
                && !basic.getJavaTypeDescriptor().isInstance(id)
            ? basic.getJavaTypeDescriptor().wrap(id, factory.getWrapperOptions())
            : id;
    return ofDisassembledId(requireNonNull(type.disassemble(typed, factory)), tenant);
  }

  public static RegionKey ofDisassembledId(Object id, @Nullable String tenant) {
    Object plain = normalized(id);
    return new RegionKey(
        new BinaryKey(PARTS.encode(tenant == null ? plain : new Object[] {plain, tenant})), id);
  }

  public static RegionKey ofNaturalId(
      Object id, EntityPersister entity, SharedSessionContractImplementor session) {
    Object parts = NaturalIdCacheKey.from(id, entity, session).getNaturalIdValues();
    // A natural id may be null, or consist of nulls.
    return ofDisassembledId(new Object[] {parts}, session.getTenantIdentifier());
  }

  /** Returns the key under which the natural id of the entity with this key is cached. */
  public static BinaryKey ofNaturalIdOwner(BinaryKey entity) {
    return entity.prefixed(NATURAL_ID_OWNER_PREFIX);
  }

  /**
   * Returns the key of a query's result. Equal queries can serialize differently, which costs only
   * a miss. Each version of Hibernate has its own keys, because they lay out rows differently.
   *
   * @throws IllegalArgumentException if a parameter cannot be serialized
   */
  public static BinaryKey ofQuery(QueryKey query) {
    return new BinaryKey(PARTS.encode(new Object[] {HibernateVersion.CURRENT, query}));
  }

  // Applications use java.util.Date in identifiers.
  @SuppressWarnings("JavaUtilDate")
  static @Nullable Object normalized(@Nullable Object part) {
    if (part instanceof Long || part instanceof String) {
      return part;
    } else if (part instanceof Integer || part instanceof Short || part instanceof Byte) {
      return ((Number) part).longValue();
    } else if (part instanceof Object[] parts) {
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

  private static byte[] digestOf(Object part) {
    MessageDigest digest = BinaryKey.sha256();
    try (var out =
        new ObjectOutputStream(new DigestOutputStream(OutputStream.nullOutputStream(), digest))) {
      out.writeObject(part);
    } catch (IOException failure) {
      throw new IllegalArgumentException("A key cannot be serialized: " + failure, failure);
    }
    return digest.digest();
  }
}
