package dev.shoal.hibernate.format;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.StringJoiner;
import org.hibernate.cache.spi.entry.CollectionCacheEntry;
import org.hibernate.cache.spi.entry.StandardCacheEntryImpl;
import org.hibernate.cache.spi.entry.StructuredCollectionCacheEntry;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.type.CompositeType;
import org.hibernate.type.Type;
import org.jspecify.annotations.Nullable;

/**
 * Encodes the entries of entity, collection and natural-id regions. An entity's state is a row of
 * values without names, so it is stored with a fingerprint of the entity's mapping. During a
 * roll-out, a release of the application that maps the entity differently then refuses the entry
 * instead of misreading it.
 */
public final class CacheEntryCodec {
  private static final int ENTITY = 0;
  private static final int COLLECTION = 1;
  private static final int PLAIN = 2;
  private static final MethodHandle NEW_ENTITY_ENTRY = entityEntryConstructor();

  private record Mappings(Map<String, Integer> fingerprints, Map<Integer, String> names) {}

  private final SessionFactoryImplementor factory;
  private final FieldValueCodec values;
  private volatile @Nullable Mappings mappings;

  public CacheEntryCodec(SessionFactoryImplementor factory, FieldValueCodec values) {
    this.factory = factory;
    this.values = values;
  }

  /** Throws {@link IllegalArgumentException} if the entry holds a class that is not allowed. */
  public byte[] encode(Object entry) {
    BinaryWriter out = new BinaryWriter(256);
    if (entry instanceof StandardCacheEntryImpl entity) {
      out.tag(ENTITY).number(requireNonNull(mappings().fingerprints().get(entity.getSubclass())));
      values.write(out, entity.getDisassembledState());
      values.write(out, entity.getVersion());
    } else if (entry instanceof CollectionCacheEntry collection) {
      values.write(out.tag(COLLECTION), collection.getState());
    } else {
      values.write(out.tag(PLAIN), entry);
    }
    return out.toBytes();
  }

  /**
   * Decodes the entry at {@code start}. Throws if it is malformed or was written under another
   * mapping.
   */
  public Object decode(byte[] bytes, int start) {
    BinaryReader in = new BinaryReader(bytes, start);
    return switch (in.tag()) {
      case ENTITY -> entity(in);
      case COLLECTION ->
          StructuredCollectionCacheEntry.INSTANCE.destructure(Arrays.asList(state(in)), factory);
      case PLAIN -> requireNonNull(values.read(in));
      default -> throw new IllegalArgumentException("a cached entry is of an unknown kind");
    };
  }

  private Object entity(BinaryReader in) {
    String name = requireNonNull(mappings().names().get((int) in.number()), "another mapping");
    Serializable[] state = state(in);
    Object version = values.read(in);
    try {
      return (StandardCacheEntryImpl) NEW_ENTITY_ENTRY.invokeExact(state, name, version);
    } catch (Throwable impossible) {
      throw new IllegalStateException(impossible);
    }
  }

  private Serializable[] state(BinaryReader in) {
    return (Serializable[]) requireNonNull(values.read(in));
  }

  // The fingerprints are computed on first use, because Hibernate builds its cache regions before
  // it has mapped the entities.
  private Mappings mappings() {
    Mappings known = mappings;
    if (known != null) {
      return known;
    }
    Mappings made = new Mappings(new HashMap<>(), new HashMap<>());
    factory
        .getMappingMetamodel()
        .forEachEntityDescriptor(entity -> {
          String name = entity.getEntityName();
          int fingerprint =
              (name + layout(entity.getPropertyNames(), entity.getPropertyTypes())).hashCode();
          while (made.names().putIfAbsent(fingerprint, name) != null) {
            fingerprint++;
          }
          made.fingerprints().put(name, fingerprint);
        });
    mappings = made;
    return made;
  }

  private static String layout(String[] names, Type[] types) {
    StringJoiner layout = new StringJoiner(",", "(", ")");
    for (int i = 0; i < names.length; i++) {
      layout.add(
          names[i]
              + (types[i] instanceof CompositeType parts
                  ? layout(parts.getPropertyNames(), parts.getSubtypes())
                  : " " + types[i].getReturnedClassName()));
    }
    return layout.toString();
  }

  // This constructor is not public. Hibernate's public way to it would need a map of the properties
  // by name for every entry that is read.
  private static MethodHandle entityEntryConstructor() {
    try {
      return MethodHandles.privateLookupIn(StandardCacheEntryImpl.class, MethodHandles.lookup())
          .findConstructor(
              StandardCacheEntryImpl.class,
              MethodType.methodType(void.class, Serializable[].class, String.class, Object.class));
    } catch (ReflectiveOperationException changed) {
      throw new IllegalStateException("Shoal's cache needs Hibernate ORM 7.2", changed);
    }
  }
}
