package dev.shoal.spring.codec;

import dev.shoal.client.guard.CanonicalKey;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.objenesis.SpringObjenesis;

/** Decides which classes may be taken apart into their fields, and finds those fields. */
final class ClassShapes {
  /**
   * The fields of a class. A record's are in the order of its constructor's parameters.
   *
   * @param hasOwnForm whether the class must be left to Java serialization, because it controls its
   *     own serial form or inherits state from the JDK
   */
  record Shape(Class<?> type, List<Field> fields, int fingerprint, boolean hasOwnForm) {}

  private final ClassLoader loader;
  private final List<String> allowed;
  private final Map<Class<?>, Shape> shapes = new ConcurrentHashMap<>();
  private final Map<String, Class<?>> classes = new ConcurrentHashMap<>();
  private final SpringObjenesis instances = new SpringObjenesis();

  ClassShapes(ClassLoader loader, List<String> allowed) {
    this.loader = loader;
    this.allowed = allowed;
  }

  /** Loads a class without running any of its code. */
  Class<?> load(String name) throws ClassNotFoundException {
    Class<?> type = classes.get(name);
    if (type == null) {
      type = Class.forName(name, /* initialize= */ false, loader);
      classes.put(name, type);
    }
    return type;
  }

  /** Throws {@link IllegalArgumentException} if the class is not allowed. */
  Shape of(Class<?> type) {
    return shapes.computeIfAbsent(type, this::inspect);
  }

  Object newInstance(Shape shape) {
    return instances.newInstance(shape.type());
  }

  private Shape inspect(Class<?> type) {
    if (Proxy.isProxyClass(type) || type.isHidden()) {
      String kind = type.getInterfaces().length == 0 ? "" : type.getInterfaces()[0].getName();
      throw new IllegalArgumentException("A proxy or lambda for " + kind + " cannot be stored");
    }
    if (allowed.stream().noneMatch(pattern -> matches(pattern, type.getName()))) {
      throw new IllegalArgumentException(type.getName() + " is not among the allowed classes");
    }
    if (hasOwnForm(type)) {
      return new Shape(type, List.of(), 0, true);
    }
    List<Field> fields = new ArrayList<>(CanonicalKey.fieldsOf(type));
    if (type.isRecord()) {
      List<String> order =
          Stream.of(type.getRecordComponents()).map(RecordComponent::getName).toList();
      fields.sort(Comparator.comparingInt(field -> order.indexOf(field.getName())));
    }
    String layout =
        fields.stream()
            .map(field -> field.getName() + " " + field.getGenericType().getTypeName())
            .collect(Collectors.joining(","));
    return new Shape(type, List.copyOf(fields), layout.hashCode(), false);
  }

  private static boolean hasOwnForm(Class<?> type) {
    if (type.isRecord()) {
      return false;
    }
    for (Class<?> each = type; each != null; each = each.getSuperclass()) {
      if (CanonicalKey.isOfJdk(each)
          && Stream.of(each.getDeclaredFields())
              .anyMatch(field -> !Modifier.isStatic(field.getModifiers()))) {
        return true;
      }
    }
    return CanonicalKey.hasOwnSerialForm(type);
  }

  /** The patterns mean what they do to the JDK's {@code ObjectInputFilter}. */
  private static boolean matches(String pattern, String name) {
    if (pattern.endsWith(".**")) {
      return name.startsWith(pattern.substring(0, pattern.length() - 2));
    } else if (!pattern.endsWith("*")) {
      return name.equals(pattern);
    }
    String prefix = pattern.substring(0, pattern.length() - 1);
    return name.startsWith(prefix)
        && !(prefix.endsWith(".") && name.indexOf('.', prefix.length()) >= 0);
  }
}
