package dev.shoal.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.function.Function;

/** Turns keys or values into bytes and back. Equal keys must give equal bytes. */
public interface Codec<T> {
  byte[] encode(T value);

  /**
   * Decodes cached bytes. If this throws, as it may on bytes from an older release of the
   * application, the object is loaded from its source again.
   */
  T decode(byte[] bytes);

  static <T> Codec<T> of(Function<T, byte[]> encoder, Function<byte[], T> decoder) {
    return new Codec<T>() {
      @Override
      public byte[] encode(T value) {
        return encoder.apply(value);
      }

      @Override
      public T decode(byte[] bytes) {
        return decoder.apply(bytes);
      }
    };
  }

  /** Bytes as they are. For values only, as arrays are not equal by content. */
  static Codec<byte[]> bytes() {
    return of(bytes -> bytes, bytes -> bytes);
  }

  /** Text in UTF-8. */
  static Codec<String> strings() {
    return of(text -> text.getBytes(UTF_8), bytes -> new String(bytes, UTF_8));
  }

  /** Numbers in decimal, as memcached's clients write them. */
  static Codec<Long> longs() {
    return strings().map(Object::toString, Long::valueOf);
  }

  /**
   * Java serialization of the JDK's values and collections, enums, arrays, and the {@code allowed}
   * classes, each written like {@code com.example.Item}, {@code com.example.*} or, with
   * subpackages, {@code com.example.**}. Any other class is refused, both ways.
   */
  static Codec<Object> serializing(ClassLoader loader, List<String> allowed) {
    return new SerializingCodec(loader, allowed);
  }

  /** A codec for what can be converted to this one's type and back. */
  default <U> Codec<U> map(Function<U, T> to, Function<T, U> from) {
    return of(value -> encode(to.apply(value)), bytes -> from.apply(decode(bytes)));
  }
}
