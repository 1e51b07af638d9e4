package dev.shoal.jcache;

/** Implements the {@code unwrap} method that several JCache interfaces have. */
final class Unwrapper {
  private Unwrapper() {}

  static <T> T as(Class<T> type, Object wrapper) {
    if (!type.isInstance(wrapper)) {
      throw new IllegalArgumentException(
          "A " + wrapper.getClass().getName() + " cannot be unwrapped to " + type.getName());
    }
    return type.cast(wrapper);
  }
}
