package dev.shoal.spring.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.shoal.client.Codec;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads one value that {@link GraphWriter} wrote. It checks each count against the bytes that are
 * left, so that a forged one cannot cause a large allocation.
 */
final class GraphReader {
  private final ByteBuffer in;
  private final ClassShapes shapes;
  private final Codec<Object> serialization;
  private final List<@Nullable Object> numbered = new ArrayList<>();
  private final List<Class<?>> classes = new ArrayList<>();
  private final BitSet unfinished = new BitSet();

  /** Fills each collection again, for those whose members were not complete the first time. */
  private final List<Runnable> refills = new ArrayList<>();

  private boolean hasCycle;
  private int depth;

  GraphReader(ByteBuffer in, ClassShapes shapes, Codec<Object> serialization) {
    this.in = in;
    this.shapes = shapes;
    this.serialization = serialization;
  }

  @Nullable Object readAll() throws ReflectiveOperationException {
    Object value = read();
    // In a cycle a member can be added to a set before it has the fields that it is compared by.
    if (hasCycle) {
      refills.forEach(Runnable::run);
    }
    return value;
  }

  private @Nullable Object read() throws ReflectiveOperationException {
    ValueTag tag = ValueTag.ALL.get(in.get());
    return switch (tag) {
      case NULL -> null;
      case REFERENCE -> readReference();
      case ENUM -> readEnum();
      case OPTIONAL, ARRAY, COLLECTION, MAP, RECORD, OBJECT, LAZY_COLLECTION, SERIALIZED ->
          readNumbered(tag);
      default -> tag.parse(readText());
    };
  }

  private Object readReference() {
    int number = in.getInt();
    hasCycle |= unfinished.get(number);
    return requireNonNull(numbered.get(number));
  }

  private Object readEnum() throws ClassNotFoundException {
    Object[] constants = requireNonNull(readClass().getEnumConstants());
    String name = readText();
    return Stream.of(constants)
        .filter(constant -> ((Enum<?>) constant).name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  private Object readNumbered(ValueTag tag) throws ReflectiveOperationException {
    if (++depth > ValueTag.MAX_DEPTH) {
      throw new IllegalArgumentException("it is nested too deeply");
    }
    int number = numbered.size();
    numbered.add(null);
    unfinished.set(number);
    Object value =
        switch (tag) {
          case OPTIONAL -> Optional.ofNullable(read());
          case ARRAY -> readArray(number);
          case COLLECTION, MAP -> readCollection(number);
          case RECORD -> readRecord();
          case OBJECT -> readObject(number);
          case LAZY_COLLECTION -> readLazyCollection();
          default -> serialization.decode(readBlock());
        };
    numbered.set(number, value);
    unfinished.clear(number);
    depth--;
    return value;
  }

  private Object readArray(int number) throws ReflectiveOperationException {
    Object[] array = (Object[]) Array.newInstance(readClass(), readCount());
    numbered.set(number, array);
    for (int i = 0; i < array.length; i++) {
      Array.set(array, i, read());
    }
    return array;
  }

  @SuppressWarnings("unchecked") // A comparator was written with the members that it compares.
  private Object readCollection(int number) throws ReflectiveOperationException {
    CollectionKind kind = CollectionKind.ALL.get(in.get());
    Object collection = kind.create((Comparator<Object>) read());
    numbered.set(number, collection);
    List<@Nullable Object> members = new ArrayList<>();
    for (int left = readCount(); left > 0; left--) {
      members.add(read());
    }
    Runnable fill = () -> fill(collection, members);
    refills.add(fill);
    try {
      fill.run();
    } catch (RuntimeException incompleteMember) {
      if (!hasCycle) {
        throw incompleteMember;
      }
    }
    return collection;
  }

  @SuppressWarnings("unchecked") // Each kind takes any member.
  private static void fill(Object collection, List<@Nullable Object> members) {
    if (collection instanceof Map<?, ?>) {
      Map<@Nullable Object, @Nullable Object> map =
          (Map<@Nullable Object, @Nullable Object>) collection;
      map.clear();
      for (int i = 0; i < members.size(); i += 2) {
        map.put(members.get(i), members.get(i + 1));
      }
    } else {
      Collection<@Nullable Object> elements = (Collection<@Nullable Object>) collection;
      elements.clear();
      elements.addAll(members);
    }
  }

  private Object readRecord() throws ReflectiveOperationException {
    ClassShapes.Shape shape = readShape(/* isRecord= */ true);
    @Nullable Object[] components = new Object[shape.fields().size()];
    for (int i = 0; i < components.length; i++) {
      components[i] = read();
    }
    Constructor<?> canonical =
        shape
            .type()
            .getDeclaredConstructor(
                shape.fields().stream().map(Field::getType).toArray(Class<?>[]::new));
    canonical.setAccessible(true);
    return canonical.newInstance(components);
  }

  private Object readObject(int number) throws ReflectiveOperationException {
    ClassShapes.Shape shape = readShape(/* isRecord= */ false);
    Object object = shapes.newInstance(shape);
    numbered.set(number, object);
    for (Field field : shape.fields()) {
      field.set(object, read());
    }
    return object;
  }

  /**
   * Such a collection belongs to no session, so it throws when used, as a detached entity's does.
   */
  private Object readLazyCollection() throws ReflectiveOperationException {
    Class<?> type = readClass();
    if (!type.getName().startsWith("org.hibernate.collection.spi.Persistent")) {
      throw new IllegalArgumentException(type.getName() + " is no collection of Hibernate's");
    }
    return type.getConstructor().newInstance();
  }

  private ClassShapes.Shape readShape(boolean isRecord) throws ClassNotFoundException {
    ClassShapes.Shape shape = shapes.of(readClass());
    if (shape.fingerprint() != in.getInt()
        || shape.hasOwnForm()
        || shape.type().isRecord() != isRecord) {
      throw new IllegalArgumentException(shape.type().getName() + " has other fields now");
    }
    return shape;
  }

  private Class<?> readClass() throws ClassNotFoundException {
    int number = in.getShort();
    if (number >= 0) {
      return classes.get(number);
    }
    Class<?> type = shapes.load(readText());
    classes.add(type);
    return type;
  }

  private String readText() {
    return new String(readBlock(), UTF_8);
  }

  private byte[] readBlock() {
    byte[] block = new byte[readCount()];
    in.get(block);
    return block;
  }

  private int readCount() {
    int count = in.getInt();
    if (count < 0 || count > in.remaining()) {
      throw new IllegalArgumentException("it is cut short");
    }
    return count;
  }
}
