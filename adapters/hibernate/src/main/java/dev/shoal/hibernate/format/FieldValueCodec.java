package dev.shoal.hibernate.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shoal.client.Codec;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.property.access.internal.PropertyAccessStrategyBackRefImpl;
import org.jspecify.annotations.Nullable;

/**
 * Encodes the field values into which Hibernate disassembles entities and rows. Common types have a
 * tag and a compact form of their own, and the rest go through filtered Java serialization.
 */
public final class FieldValueCodec {
  private static final int MAX_DEPTH = 32;

  // These tags are stored in the cache and read by other releases, so none may change its meaning.
  private static final int NULL = 0;
  private static final int STRING = 1;
  private static final int LONG = 2;
  private static final int INTEGER = 3;
  private static final int SHORT = 4;
  private static final int BOOLEAN = 5;
  private static final int DOUBLE = 6;
  private static final int BYTES = 7;
  private static final int DECIMAL = 8;
  private static final int UNIQUE_ID = 9;
  private static final int INSTANT = 10;
  private static final int DATE = 11;
  private static final int DATE_TIME = 12;
  private static final int OBJECTS = 13;
  private static final int SERIALIZABLES = 14;
  private static final int UNFETCHED = 15;
  private static final int BACK_REFERENCE = 16;
  private static final int SERIALIZED = 17;

  private final Codec<Object> others;

  /** The classes are named as for {@link Codec#serializing}. */
  public FieldValueCodec(ClassLoader loader, List<String> allowedClasses) {
    List<String> allowed = new ArrayList<>(allowedClasses);
    allowed.add("org.hibernate.type.AnyType$ObjectTypeCacheEntry");
    others = Codec.serializing(loader, allowed);
  }

  /** {@code others} encodes the values that have no compact form. */
  FieldValueCodec(Codec<Object> others) {
    this.others = others;
  }

  /** Throws {@link IllegalArgumentException} if the value holds a class that is not allowed. */
  byte[] encode(@Nullable Object value) {
    BinaryWriter out = new BinaryWriter(16);
    write(out, value);
    return out.toBytes();
  }

  void write(BinaryWriter out, @Nullable Object value) {
    if (value == null) {
      out.tag(NULL);
    } else if (value instanceof Long number) {
      out.tag(LONG).number(number);
    } else if (value instanceof String text) {
      out.tag(STRING).block(text.getBytes(UTF_8));
    } else if (value instanceof Integer number) {
      out.tag(INTEGER).number(number);
    } else if (value.getClass() == Serializable[].class || value.getClass() == Object[].class) {
      Object[] array = (Object[]) value;
      out.tag(value instanceof Serializable[] ? SERIALIZABLES : OBJECTS).number(array.length);
      for (Object element : array) {
        write(out, element);
      }
    } else {
      writeRarer(out, value);
    }
  }

  @Nullable Object read(BinaryReader in) {
    return read(in, 0);
  }

  private void writeRarer(BinaryWriter out, Object value) {
    if (value instanceof Short number) {
      out.tag(SHORT).number(number);
    } else if (value instanceof Boolean truth) {
      out.tag(BOOLEAN).tag(truth ? 1 : 0);
    } else if (value instanceof Double number) {
      out.tag(DOUBLE).number(Double.doubleToLongBits(number));
    } else if (value instanceof byte[] bytes) {
      out.tag(BYTES).block(bytes);
    } else if (value instanceof BigDecimal number) {
      out.tag(DECIMAL).block(number.unscaledValue().toByteArray()).number(number.scale());
    } else if (value instanceof UUID id) {
      out.tag(UNIQUE_ID).number(id.getMostSignificantBits()).number(id.getLeastSignificantBits());
    } else if (value instanceof Instant time) {
      out.tag(INSTANT).number(time.getEpochSecond()).number(time.getNano());
    } else if (value instanceof LocalDate date) {
      out.tag(DATE).number(date.toEpochDay());
    } else if (value instanceof LocalDateTime time) {
      out.tag(DATE_TIME)
          .number(time.toLocalDate().toEpochDay())
          .number(time.toLocalTime().toNanoOfDay());
    } else if (value.equals(LazyPropertyInitializer.UNFETCHED_PROPERTY)) {
      out.tag(UNFETCHED);
    } else if (value.equals(PropertyAccessStrategyBackRefImpl.UNKNOWN)) {
      out.tag(BACK_REFERENCE);
    } else {
      out.tag(SERIALIZED).block(others.encode(value));
    }
  }

  private @Nullable Object read(BinaryReader in, int depth) {
    int tag = in.tag();
    return switch (tag) {
      case NULL -> null;
      case STRING -> in.text();
      case LONG -> Long.valueOf(in.number());
      case INTEGER -> Integer.valueOf((int) in.number());
      case OBJECTS -> filled(new Object[in.count()], in, depth);
      case SERIALIZABLES -> filled(new Serializable[in.count()], in, depth);
      default -> readRarer(tag, in);
    };
  }

  private Object readRarer(int tag, BinaryReader in) {
    return switch (tag) {
      case SHORT -> Short.valueOf((short) in.number());
      case BOOLEAN -> Boolean.valueOf(in.tag() != 0);
      case DOUBLE -> Double.valueOf(Double.longBitsToDouble(in.number()));
      case BYTES -> in.block();
      case DECIMAL -> new BigDecimal(new BigInteger(in.block()), (int) in.number());
      case UNIQUE_ID -> new UUID(in.number(), in.number());
      case INSTANT -> Instant.ofEpochSecond(in.number(), in.number());
      case DATE -> LocalDate.ofEpochDay(in.number());
      case DATE_TIME ->
          LocalDate.ofEpochDay(in.number()).atTime(LocalTime.ofNanoOfDay(in.number()));
      case UNFETCHED -> LazyPropertyInitializer.UNFETCHED_PROPERTY;
      case BACK_REFERENCE -> PropertyAccessStrategyBackRefImpl.UNKNOWN;
      case SERIALIZED -> others.decode(in.block());
      default -> throw new IllegalArgumentException("a cached value has the unknown tag " + tag);
    };
  }

  private Object filled(@Nullable Object[] array, BinaryReader in, int depth) {
    if (depth > MAX_DEPTH) {
      throw new IllegalArgumentException("a cached value is nested too deeply");
    }
    for (int i = 0; i < array.length; i++) {
      array[i] = read(in, depth + 1);
    }
    return array;
  }
}
