package dev.shoal.bench.auction.members;

import static java.util.Objects.requireNonNull;

import com.hazelcast.nio.ObjectDataInput;
import com.hazelcast.nio.ObjectDataOutput;
import com.hazelcast.nio.serialization.StreamSerializer;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import org.hibernate.cache.spi.support.AbstractReadWriteAccess.Item;
import org.jspecify.annotations.Nullable;

/**
 * Stores the entries of Hibernate's {@code READ_WRITE} strategy in the compact format that the
 * other contenders use. Hazelcast's module leaves them to Java serialization, which is far slower.
 */
final class HazelcastEntrySerializer implements StreamSerializer<Item> {
  private final Constructor<Item> constructor;
  private final Field version;
  private final Field timestamp;
  private volatile @Nullable RivalEntryCodec format;

  HazelcastEntrySerializer() {
    try {
      constructor = Item.class.getDeclaredConstructor(Object.class, Object.class, long.class);
      version = Item.class.getDeclaredField("version");
      timestamp = Item.class.getDeclaredField("timestamp");
    } catch (ReflectiveOperationException changed) {
      throw new IllegalStateException("The benchmark needs Hibernate ORM 7.2", changed);
    }
    constructor.setAccessible(true);
    version.setAccessible(true);
    timestamp.setAccessible(true);
  }

  void use(RivalEntryCodec entries) {
    format = entries;
  }

  @Override
  public int getTypeId() {
    return 1;
  }

  @Override
  public void write(ObjectDataOutput out, Item item) throws IOException {
    try {
      out.writeByteArray(requireNonNull(format).encode(item.getValue()));
      out.writeObject(version.get(item));
      out.writeLong(timestamp.getLong(item));
    } catch (IllegalAccessException impossible) {
      throw new IOException(impossible);
    }
  }

  @Override
  public Item read(ObjectDataInput in) throws IOException {
    Object entry = requireNonNull(format).decode(requireNonNull(in.readByteArray()));
    try {
      return constructor.newInstance(entry, in.readObject(), in.readLong());
    } catch (ReflectiveOperationException impossible) {
      throw new IOException(impossible);
    }
  }
}
