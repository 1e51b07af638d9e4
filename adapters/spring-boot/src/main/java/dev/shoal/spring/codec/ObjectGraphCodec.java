package dev.shoal.spring.codec;

import dev.shoal.client.Codec;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Encodes what an application's methods return. Such classes were often written for a cache on the
 * heap, so they need not be serializable, and may refer to each other in cycles.
 *
 * <p>An object is stored as its fields, and restored without running any of its code but a record's
 * constructor and what a collection calls. Only allowed classes are written or read, and every
 * value is set through reflection, which checks its type. Each class is stored with a fingerprint
 * of its fields, so a release that has changed the class takes the entry for a miss. What cannot be
 * taken apart goes through the client's filtered Java serialization.
 */
public final class ObjectGraphCodec implements Codec<Optional<Object>> {
  /** Classes of common libraries that only hold values. */
  private static final List<String> LIBRARY_CLASSES =
      List.of(
          "org.springframework.data.domain.*",
          "org.springframework.security.core.userdetails.User*",
          "org.springframework.security.core.authority.SimpleGrantedAuthority",
          "org.hibernate.collection.spi.Persistent*",
          "org.hibernate.proxy.**",
          "kotlin.collections.Empty*");

  private final ClassShapes shapes;
  private final Codec<Object> serialization;

  /** The {@code allowed} classes are written as for {@link Codec#serializing}. */
  public ObjectGraphCodec(ClassLoader loader, List<String> allowed) {
    List<String> all = Stream.concat(allowed.stream(), LIBRARY_CLASSES.stream()).toList();
    serialization = Codec.serializing(loader, all);
    shapes = new ClassShapes(loader, all);
  }

  /** Throws {@link IllegalArgumentException}, naming the class, if a part cannot be encoded. */
  @Override
  public byte[] encode(Optional<Object> value) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      new GraphWriter(new DataOutputStream(bytes), shapes, serialization).write(value.orElse(null));
    } catch (IOException | IllegalAccessException impossible) {
      throw new IllegalStateException(impossible);
    }
    return bytes.toByteArray();
  }

  /** Throws {@link IllegalArgumentException} if the bytes are not a value that this codec takes. */
  @Override
  public Optional<Object> decode(byte[] bytes) {
    try {
      return Optional.ofNullable(
          new GraphReader(ByteBuffer.wrap(bytes), shapes, serialization).readAll());
    } catch (ReflectiveOperationException | LinkageError | RuntimeException refused) {
      throw new IllegalArgumentException("A cached value was refused: " + refused, refused);
    }
  }
}
