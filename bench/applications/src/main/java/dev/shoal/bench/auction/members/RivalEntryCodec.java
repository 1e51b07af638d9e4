package dev.shoal.bench.auction.members;

import dev.shoal.auction.catalog.Item;
import dev.shoal.hibernate.format.CacheEntryCodec;
import dev.shoal.hibernate.format.FieldValueCodec;
import java.util.Arrays;
import java.util.List;
import org.hibernate.cache.spi.entry.CacheEntry;
import org.hibernate.cache.spi.entry.CollectionCacheEntry;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.jspecify.annotations.Nullable;

/**
 * The compact format in which Shoal's adapter stores entries, for a rival to use too. A rival has
 * one codec for all regions, so a last byte says which mapping an entry has.
 */
final class RivalEntryCodec {
  private static final String COLLECTION = Item.class.getName() + ".highest";
  private static final List<String> MAPPINGS =
      List.of(Item.class.getName(), Item.class.getPackageName() + ".User", COLLECTION);

  private final SessionFactoryImplementor factory;
  private volatile @Nullable CacheEntryCodec format;

  RivalEntryCodec(SessionFactoryImplementor factory) {
    this.factory = factory;
  }

  byte[] encode(Object entry) {
    String mapping = entry instanceof CacheEntry entity ? entity.getSubclass() : COLLECTION;
    byte[] state =
        entry instanceof CacheEntry entity
            ? format().encodeEntity(entity)
            : format().encodeCollection(mapping, (CollectionCacheEntry) entry);
    byte[] bytes = Arrays.copyOf(state, state.length + 1);
    bytes[state.length] = (byte) MAPPINGS.indexOf(mapping);
    return bytes;
  }

  Object decode(byte[] bytes) {
    String mapping = MAPPINGS.get(bytes[bytes.length - 1]);
    return mapping.equals(COLLECTION)
        ? format().decodeCollection(bytes, mapping)
        : format().decodeEntity(bytes, mapping);
  }

  // Hibernate builds its regions before it has mapped the entities.
  private CacheEntryCodec format() {
    CacheEntryCodec known = format;
    if (known == null) {
      known =
          new CacheEntryCodec(factory, new FieldValueCodec(Item.class.getClassLoader(), List.of()));
      format = known;
    }
    return known;
  }
}
