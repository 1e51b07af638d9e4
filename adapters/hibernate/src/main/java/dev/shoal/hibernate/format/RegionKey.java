package dev.shoal.hibernate.format;

import dev.shoal.client.guard.BinaryKey;
import org.jspecify.annotations.Nullable;

/**
 * The key that Hibernate holds for an entity, a collection or a natural id. It is equal to another
 * with the same bytes.
 *
 * @param id the disassembled identifier that the bytes were made from
 */
public record RegionKey(BinaryKey bytes, Object id) {
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof RegionKey key && bytes.equals(key.bytes);
  }

  @Override
  public int hashCode() {
    return bytes.hashCode();
  }
}
