package dev.shoal.spring.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shoal.client.Codec;
import dev.shoal.client.guard.CanonicalKey;
import java.io.DataOutputStream;
import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import org.jspecify.annotations.Nullable;

/** Writes one value and all that it refers to, in the form that {@link GraphReader} reads. */
@SuppressWarnings("EnumOrdinal") // The positions of the constants are part of the format.
final class GraphWriter {
  private final DataOutputStream out;
  private final ClassShapes shapes;
  private final Codec<Object> serialization;
  private final IdentityHashMap<Object, Integer> numbers = new IdentityHashMap<>();
  private final Map<Class<?>, Integer> classNumbers = new HashMap<>();

  /** These are made from their parts, so none of those parts can refer back to them. */
  private final Set<Object> unfinishedRecords = Collections.newSetFromMap(new IdentityHashMap<>());

  private int depth;

  GraphWriter(DataOutputStream out, ClassShapes shapes, Codec<Object> serialization) {
    this.out = out;
    this.shapes = shapes;
    this.serialization = serialization;
  }

  void write(@Nullable Object given) throws IOException, IllegalAccessException {
    if (given == null) {
      writeTag(ValueTag.NULL);
      return;
    }
    Object value = HibernateValues.unwrap(given);
    ValueTag asText = ValueTag.ofTextType(value.getClass());
    if (asText != null && !(value instanceof String text && hasLoneSurrogate(text))) {
      writeTag(asText);
      writeText(value.toString());
    } else if (value instanceof Enum<?> constant) {
      writeTag(ValueTag.ENUM);
      writeClass(constant.getDeclaringClass());
      writeText(constant.name());
    } else if (unfinishedRecords.contains(value)) {
      throw new IllegalArgumentException("A " + value.getClass().getName() + " refers to itself");
    } else if (numbers.containsKey(value)) {
      writeTag(ValueTag.REFERENCE);
      out.writeInt(numbers.get(value));
    } else if (++depth > ValueTag.MAX_DEPTH) {
      throw new IllegalArgumentException(
          "A " + value.getClass().getName() + " is nested too deeply");
    } else {
      numbers.put(value, numbers.size());
      writeNumbered(value);
      depth--;
    }
  }

  private void writeNumbered(Object value) throws IOException, IllegalAccessException {
    Class<?> type = value.getClass();
    CollectionKind kind = kindOf(value);
    if (HibernateValues.isCollection(value) && !HibernateValues.isLoaded(value)) {
      writeTag(ValueTag.LAZY_COLLECTION);
      writeClass(type);
    } else if (kind != null) {
      writeCollection(value, kind);
    } else if (value instanceof Optional<?> optional) {
      writeTag(ValueTag.OPTIONAL);
      writeParts(value, Collections.singletonList(optional.orElse(null)));
    } else if (value instanceof Object[] array) {
      writeTag(ValueTag.ARRAY);
      writeClass(type.getComponentType());
      writeAll(Arrays.asList(array));
    } else if (type.isArray()
        || (CanonicalKey.isOfJdk(type) && !Proxy.isProxyClass(type))
        || HibernateValues.isProxy(value)
        || shapes.of(type).hasOwnForm()) {
      writeTag(ValueTag.SERIALIZED);
      writeBlock(serialization.encode(value));
    } else {
      writeFields(value, shapes.of(type));
    }
  }

  private static @Nullable CollectionKind kindOf(Object value) {
    if (!(value instanceof Collection<?> || value instanceof Map<?, ?>)) {
      return null;
    }
    Class<?> type = value.getClass();
    boolean hiddenInJdk = CanonicalKey.isOfJdk(type) && !Modifier.isPublic(type.getModifiers());
    return CollectionKind.of(value, hiddenInJdk || HibernateValues.isCollection(value));
  }

  private void writeCollection(Object value, CollectionKind kind)
      throws IOException, IllegalAccessException {
    writeTag(value instanceof Map<?, ?> ? ValueTag.MAP : ValueTag.COLLECTION);
    out.writeByte(kind.ordinal());
    write(
        value instanceof SortedSet<?> set
            ? set.comparator()
            : value instanceof SortedMap<?, ?> map ? map.comparator() : null);
    List<@Nullable Object> members = new ArrayList<>();
    if (value instanceof Map<?, ?> map) {
      map.forEach((key, mapped) -> Collections.addAll(members, key, mapped));
    } else {
      members.addAll((Collection<?>) value);
    }
    writeAll(members);
  }

  private void writeFields(Object value, ClassShapes.Shape shape)
      throws IOException, IllegalAccessException {
    HibernateValues.requireNoUnloadedFields(value);
    writeTag(shape.type().isRecord() ? ValueTag.RECORD : ValueTag.OBJECT);
    writeClass(shape.type());
    out.writeInt(shape.fingerprint());
    List<@Nullable Object> parts = new ArrayList<>();
    for (Field field : shape.fields()) {
      parts.add(field.get(value));
    }
    writeParts(value, parts);
  }

  private void writeParts(Object whole, List<?> parts) throws IOException, IllegalAccessException {
    if (whole.getClass().isRecord() || whole instanceof Optional<?>) {
      unfinishedRecords.add(whole);
    }
    for (Object part : parts) {
      write(part);
    }
    unfinishedRecords.remove(whole);
  }

  private void writeAll(List<?> members) throws IOException, IllegalAccessException {
    out.writeInt(members.size());
    for (Object member : members) {
      write(member);
    }
  }

  /** A class's name is written once, and after that its number. */
  private void writeClass(Class<?> type) throws IOException {
    Integer number = classNumbers.putIfAbsent(type, classNumbers.size());
    out.writeShort(number == null ? -1 : number);
    if (number == null) {
      writeText(type.getName());
    }
  }

  private void writeTag(ValueTag tag) throws IOException {
    out.writeByte(tag.ordinal());
  }

  private void writeText(String text) throws IOException {
    writeBlock(text.getBytes(UTF_8));
  }

  private void writeBlock(byte[] block) throws IOException {
    out.writeInt(block.length);
    out.write(block);
  }

  /** UTF-8 cannot hold half of a pair, as is left when text is cut between the two. */
  private static boolean hasLoneSurrogate(String text) {
    return text.codePoints().anyMatch(point -> Character.getType(point) == Character.SURROGATE);
  }
}
