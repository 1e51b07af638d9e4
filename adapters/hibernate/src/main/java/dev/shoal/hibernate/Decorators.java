package dev.shoal.hibernate;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Wraps Hibernate's interfaces, whose methods differ from one of its versions to the next. */
final class Decorators {
  /** Code that runs in place of each call, and makes the call through {@code proceed}. */
  interface Around {
    @Nullable Object invoke(Method method, Object[] arguments, Supplier<@Nullable Object> proceed);
  }

  private static final Object[] NO_ARGUMENTS = {};

  private Decorators() {}

  /** Returns a proxy of the target with the given interface, and any others. */
  static <T> T wrap(Class<T> type, T target, Around around, Class<?>... otherTypes) {
    Class<?>[] types = Arrays.copyOf(otherTypes, otherTypes.length + 1);
    types[otherTypes.length] = type;
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            types,
            (proxy, method, given) -> {
              Object[] arguments = given == null ? NO_ARGUMENTS : given;
              return around.invoke(method, arguments, () -> call(target, method, arguments));
            }));
  }

  private static @Nullable Object call(Object target, Method method, Object[] arguments) {
    try {
      return method.invoke(target, arguments);
    } catch (InvocationTargetException thrown) {
      if (thrown.getCause() instanceof Error error) {
        throw error;
      }
      throw thrown.getCause() instanceof RuntimeException unchecked
          ? unchecked
          : new IllegalStateException(thrown.getCause());
    } catch (IllegalAccessException impossible) {
      throw new IllegalStateException(impossible);
    }
  }
}
