package dev.shoal.hibernate.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.shoal.client.guard.BinaryKey;
import java.io.Serializable;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.StringJoiner;
import org.hibernate.cache.spi.entry.CacheEntry;
import org.hibernate.cache.spi.entry.CollectionCacheEntry;
import org.hibernate.cache.spi.entry.StandardCacheEntryImpl;
import org.hibernate.cache.spi.entry.StructuredCollectionCacheEntry;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.CompositeType;
import org.hibernate.type.Type;

/**
 * Encodes the entries of entity, collection and natural-id regions. Keys follow the table, so other
 * releases of the application write the same keys, and an entry is a row of values without names.
 * Each entry therefore begins with a fingerprint of its mapping and of Hibernate's version, and an
 * entry with another fingerprint is refused instead of misread.
 *
 * <p>The methods that encode throw {@link IllegalArgumentException} if the entry holds a class that
 * is not allowed. Those that decode throw if the entry is malformed or has another fingerprint.
 */
public final class CacheEntryCodec {
  private static final MethodHandle NEW_ENTITY_ENTRY = entityEntryConstructor();

  private final SessionFactoryImplementor factory;
  private final FieldValueCodec values;
  private final Map<String, Long> fingerprints = new HashMap<>();
  private final Map<Long, EntityPersister> entities = new HashMap<>();

  public CacheEntryCodec(SessionFactoryImplementor factory, FieldValueCodec values) {
    this.factory = factory;
    this.values = values;
    factory
        .getMappingMetamodel()
        .forEachEntityDescriptor(entity -> {
          String name = entity.getEntityName();
          long fingerprint =
              fingerprintOf(name + layout(entity.getPropertyNames(), entity.getPropertyTypes()));
          fingerprints.put(name, fingerprint);
          entities.put(fingerprint, entity);
        });
    factory
        .getMappingMetamodel()
        .forEachCollectionDescriptor(collection ->
            fingerprints.put(collection.getRole(), fingerprintOf(layout(collection))));
  }

  public byte[] encodeEntity(CacheEntry entity) {
    BinaryWriter out = begin(entity.getSubclass());
    values.write(out, entity.getDisassembledState());
    values.write(out, entity.getVersion());
    return out.toBytes();
  }

  public CacheEntry decodeEntity(byte[] bytes, String rootEntityName) {
    BinaryReader in = new BinaryReader(bytes);
    EntityPersister entity = entities.get(in.number());
    if (entity == null || !entity.getRootEntityName().equals(rootEntityName)) {
      throw anotherMapping();
    }
    Serializable[] state = (Serializable[]) requireNonNull(values.read(in));
    Object version = values.read(in);
    try {
      return (StandardCacheEntryImpl)
          NEW_ENTITY_ENTRY.invokeExact(state, entity.getEntityName(), version);
    } catch (Throwable impossible) {
      throw new IllegalStateException(impossible);
    }
  }

  public byte[] encodeCollection(String role, CollectionCacheEntry collection) {
    return encodeValue(role, collection.getState());
  }

  public CollectionCacheEntry decodeCollection(byte[] bytes, String role) {
    return (CollectionCacheEntry)
        StructuredCollectionCacheEntry.INSTANCE.destructure(
            Arrays.asList((Serializable[]) decodeValue(bytes, role)), factory);
  }

  /** Encodes any value that belongs to the entity or the collection role of this name. */
  public byte[] encodeValue(String mappingName, Object value) {
    BinaryWriter out = begin(mappingName);
    values.write(out, value);
    return out.toBytes();
  }

  public Object decodeValue(byte[] bytes, String mappingName) {
    BinaryReader in = new BinaryReader(bytes);
    if (in.number() != requireNonNull(fingerprints.get(mappingName))) {
      throw anotherMapping();
    }
    return requireNonNull(values.read(in));
  }

  private BinaryWriter begin(String mappingName) {
    return new BinaryWriter(256).number(requireNonNull(fingerprints.get(mappingName)));
  }

  private static IllegalArgumentException anotherMapping() {
    return new IllegalArgumentException("a cached entry was written under another mapping");
  }

  private static long fingerprintOf(String layout) {
    byte[] digest = BinaryKey.sha256().digest((HibernateVersion.CURRENT + layout).getBytes(UTF_8));
    return ByteBuffer.wrap(digest).getLong();
  }

  @SuppressWarnings("removal") // Hibernate disassembles elements with this type too.
  private static String layout(CollectionPersister collection) {
    return collection.getRole()
        + collection.getCollectionSemantics().getCollectionClassification()
        + layout(new String[] {""}, new Type[] {collection.getElementType()});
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
      throw new IllegalStateException(
          "Shoal's cache does not work with Hibernate ORM " + HibernateVersion.CURRENT, changed);
    }
  }
}
