package dev.shoal.client.guard;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shoal.client.Codec;
import java.io.ByteArrayOutputStream;
import java.io.Externalizable;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a key object, made so that equal keys have the same ones. Serialization does not do
 * that: it records which kind of list or map was used, the order of a set, and which parts are the
 * same instance. The bytes are never decoded, so the key need not be serializable.
 */
public final class CanonicalKey {
  private static final int MAX_DEPTH = 32;
  private static final int MAX_PARTS = 1_000_000;

  /** Classes of Spring's whose {@code equals} compares all of their fields. */
  private static final Pattern COMPARED_BY_FIELDS =
      Pattern.compile(
          "org\\.springframework\\.(cache\\.interceptor\\.SimpleKey"
              + "|data\\.domain\\.(PageRequest|Unpaged|Sort|Sort\\$Order|Limit\\$\\w+))");

  private static final ClassValue<Boolean> OWN_SERIAL_FORMS =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          Class<?> parent = type.getSuperclass();
          return Serializable.class.isAssignableFrom(type)
              && (Externalizable.class.isAssignableFrom(type)
                  || (parent != null && get(parent))
                  || Stream.of(type.getDeclaredMethods())
                      .anyMatch(method ->
                          method
                              .getName()
                              .matches("writeObject|readObject|writeReplace|readResolve")));
        }
      };

  private final List<Object> partsWithOwnEquals = new ArrayList<>(0);
  private final Set<ByteBuffer> objectsSeen = new HashSet<>();
  private final byte[] bytes;
  private boolean serializesAlike = true;
  private int parts;

  /** Throws {@link IllegalArgumentException}, naming the class, if a part cannot be read. */
  public CanonicalKey(Object key) {
    bytes = encode(key, 0);
  }

  public BinaryKey toBinaryKey() {
    return new BinaryKey(bytes);
  }

  /**
   * The parts whose class has an {@code equals} of its own. Their fields are all in the bytes, so a
   * key that is equal by such a method can still have other bytes.
   */
  public List<Object> partsWithOwnEquals() {
    return partsWithOwnEquals;
  }

  /** Whether {@link Codec#serializing} gives the same bytes for every key that has these. */
  public boolean serializesAlike() {
    return serializesAlike;
  }

  /**
   * Returns the fields that make up an object's state, of its class and then its superclasses. A
   * transient field is part of it unless the class is serializable, for which that word is meant.
   */
  public static List<Field> fieldsOf(Class<?> type) {
    int leftOut =
        Modifier.STATIC | (Serializable.class.isAssignableFrom(type) ? Modifier.TRANSIENT : 0);
    List<Field> fields = new ArrayList<>();
    for (Class<?> each = type; each != null; each = each.getSuperclass()) {
      Stream.of(each.getDeclaredFields())
          .filter(field -> (field.getModifiers() & leftOut) == 0)
          // Hibernate adds these to the entities that it enhances.
          .filter(field -> !field.getName().startsWith("$$_hibernate_"))
          .sorted(Comparator.comparing(Field::getName))
          .forEach(fields::add);
    }
    for (Field field : fields) {
      if (!field.trySetAccessible()) {
        throw new IllegalArgumentException("The fields of " + type.getName() + " cannot be read");
      }
    }
    return fields;
  }

  /** Whether a serializable class decides for itself what it is written as. */
  public static boolean hasOwnSerialForm(Class<?> type) {
    return OWN_SERIAL_FORMS.get(type);
  }

  /** Whether a class is the JDK's own, whose fields are closed to reflection. */
  public static boolean isOfJdk(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    return loader == null || loader.equals(ClassLoader.getPlatformClassLoader());
  }

  // Each encoding begins with a letter for its kind, which keeps it apart from the keys of guards.
  private byte[] encode(@Nullable Object part, int depth) {
    if (part == null) {
      return new byte[] {'0'};
    } else if (depth > MAX_DEPTH || ++parts > MAX_PARTS) {
      throw new IllegalArgumentException(
          "A key with a " + part.getClass().getName() + " is too large, or refers to itself");
    } else if (part instanceof String text) {
      return text('s', text);
    } else if (part instanceof Long || part instanceof Integer || part instanceof UUID) {
      return text(
          part instanceof Long ? 'l' : part instanceof Integer ? 'i' : 'u', part.toString());
    } else if (part instanceof Enum<?> constant) {
      return text('e', constant.getDeclaringClass().getName() + " " + constant.name());
    } else if (part instanceof Collection<?> || part instanceof Map<?, ?>) {
      serializesAlike = false;
      return encodeCollection(part, depth + 1);
    }
    byte[] encoded = encodeObject(part, depth + 1);
    // Serialization writes a back reference if two equal parts are also the same instance.
    serializesAlike &= objectsSeen.add(ByteBuffer.wrap(encoded)) || part instanceof Number;
    return encoded;
  }

  private byte[] encodeCollection(Object collection, int depth) {
    List<byte[]> members = new ArrayList<>();
    if (collection instanceof Map<?, ?> map) {
      map.forEach((key, value) ->
          members.add(join('=', List.of(encode(key, depth), encode(value, depth)))));
    } else {
      ((Collection<?>) collection).forEach(member -> members.add(encode(member, depth)));
    }
    if (collection instanceof Map<?, ?> || collection instanceof Set<?>) {
      members.sort(Arrays::compare);
      return join(collection instanceof Set<?> ? 'S' : 'M', members);
    }
    return join('L', members);
  }

  private byte[] encodeObject(Object part, int depth) {
    Class<?> type = part.getClass();
    List<byte[]> members = new ArrayList<>();
    if (part instanceof Optional<?> optional) {
      members.add(encode(optional.orElse(null), depth));
    } else if (part instanceof Object[] array) {
      Stream.of(array).forEach(member -> members.add(encode(member, depth)));
    } else if (type.isArray() || isOfJdk(type)) {
      members.add(serialized(part));
    } else {
      members.addAll(encodeFields(part, depth));
    }
    members.add(text('s', part instanceof Object[] ? "" : type.getName()));
    return join('o', members);
  }

  private List<byte[]> encodeFields(Object part, int depth) {
    Class<?> type = part.getClass();
    try {
      // The equals that the compiler writes for a record is final.
      boolean generated =
          type.isRecord()
              && Modifier.isFinal(type.getMethod("equals", Object.class).getModifiers());
      boolean ownEquals = !generated && !COMPARED_BY_FIELDS.matcher(type.getName()).matches();
      if (ownEquals) {
        partsWithOwnEquals.add(part);
      }
      List<byte[]> members = new ArrayList<>();
      for (Field field : fieldsOf(type)) {
        members.add(encode(field.get(part), depth));
      }
      // Such a class may keep its state in transient fields, which only its serial form shows.
      if (ownEquals && hasOwnSerialForm(type)) {
        members.add(serialized(part));
      }
      return members;
    } catch (ReflectiveOperationException impossible) {
      throw new IllegalStateException(impossible);
    }
  }

  private static byte[] serialized(Object part) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(part);
    } catch (IOException failure) {
      throw new IllegalArgumentException(
          "A " + part.getClass().getName() + " cannot be part of a key", failure);
    }
    return bytes.toByteArray();
  }

  // UTF-8 would write each lone surrogate as a question mark, and so give two keys the same bytes.
  private static byte[] text(char kind, String text) {
    return text.chars().anyMatch(unit -> Character.isSurrogate((char) unit))
        ? join('w', List.of(serialized(kind + text)))
        : (kind + text).getBytes(UTF_8);
  }

  private static byte[] join(char kind, List<byte[]> members) {
    int size = 1 + members.stream().mapToInt(member -> Integer.BYTES + member.length).sum();
    ByteBuffer joined = ByteBuffer.allocate(size).put((byte) kind);
    members.forEach(member -> joined.putInt(member.length).put(member));
    return joined.array();
  }
}
