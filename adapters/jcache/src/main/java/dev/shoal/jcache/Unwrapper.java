package dev.shoal.jcache;

/** What every {@code unwrap} of the API does. */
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
