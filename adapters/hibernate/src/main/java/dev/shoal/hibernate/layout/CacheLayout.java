package dev.shoal.hibernate.layout;

import static java.util.Objects.requireNonNull;

import dev.shoal.client.guard.Guard;
import dev.shoal.hibernate.format.CacheEntryCodec;
import dev.shoal.hibernate.format.QueryResultCodec;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/**
 * The namespaces and formats of one session factory. A namespace is named after its table and not
 * after its class, so that releases of an application which map a table differently still
 * invalidate each other's entries.
 */
public final class CacheLayout {
  private final CacheSettings settings;
  private final Map<String, CacheNamespace> entities = new HashMap<>();
  private final Map<String, CacheNamespace> naturalIds = new HashMap<>();
  private final Map<String, CacheNamespace> collections = new HashMap<>();
  private final Map<String, CollectionShape> shapes = new HashMap<>();
  private final Map<String, CacheNamespace> namespacesByName = new LinkedHashMap<>();
  private final TableGuards tableGuards;
  private final PendingClear pendingClear;
  private final CacheEntryCodec entryCodec;
  private final QueryResultCodec queryCodec;

  /** The session factory must have finished mapping its entities. */
  public CacheLayout(SessionFactoryImplementor factory, CacheSettings settings) {
    this.settings = settings;
    entryCodec = new CacheEntryCodec(factory, settings.values());
    queryCodec = new QueryResultCodec(factory, settings.values());
    pendingClear = new PendingClear(settings.shoal());

    // Mappings are taken in the order of their names, so that every process names them alike.
    Map<String, EntityPersister> allEntities = new TreeMap<>();
    Map<String, CollectionPersister> allCollections = new TreeMap<>();
    factory
        .getMappingMetamodel()
        .forEachEntityDescriptor(entity -> allEntities.put(entity.getEntityName(), entity));
    factory
        .getMappingMetamodel()
        .forEachCollectionDescriptor(each -> allCollections.put(each.getRole(), each));
    allEntities.values().forEach(this::addEntity);
    allCollections.values().forEach(this::addCollection);

    Set<String> cachedTables = new HashSet<>();
    namespaces().forEach(namespace -> cachedTables.addAll(namespace.tables()));
    Set<String> spellings = new HashSet<>();
    allEntities.values().forEach(entity -> spellings.addAll(MappedTables.of(entity)));
    for (CollectionPersister collection : allCollections.values()) {
      spellings.addAll(MappedTables.of(collection));
      if (entity(collection.getOwnerEntityPersister()) != null && !collection.isOneToMany()) {
        cachedTables.addAll(MappedTables.simpleNames(MappedTables.of(collection)));
      }
    }
    boolean queriesAreCached = factory.getSessionFactoryOptions().isQueryCacheEnabled();
    tableGuards = new TableGuards(settings, queriesAreCached, cachedTables, spellings);
  }

  public @Nullable CacheNamespace entity(EntityPersister entity) {
    return entities.get(entity.getRootEntityName());
  }

  public @Nullable CacheNamespace naturalIds(EntityPersister entity) {
    return naturalIds.get(entity.getRootEntityName());
  }

  public @Nullable CacheNamespace collection(CollectionPersister collection) {
    return collections.get(collection.getRole());
  }

  public CollectionShape shapeOf(CollectionPersister collection) {
    return requireNonNull(shapes.get(collection.getRole()));
  }

  public List<CollectionShape> cachedCollections() {
    return collections.keySet().stream().map(role -> requireNonNull(shapes.get(role))).toList();
  }

  /** The namespaces of all entities, natural ids and collections. */
  public Collection<CacheNamespace> namespaces() {
    return namespacesByName.values();
  }

  public CacheNamespace newQueryNamespace(String region) {
    return new CacheNamespace(
        "the query region " + region,
        settings.cacheNamed("hibernate/queries/" + region),
        Set.of(),
        null);
  }

  public TableGuards tableGuards() {
    return tableGuards;
  }

  public PendingClear pendingClear() {
    return pendingClear;
  }

  public CacheEntryCodec entryCodec() {
    return entryCodec;
  }

  public QueryResultCodec queryCodec() {
    return queryCodec;
  }

  /** Invalidates all that is cached, as soon as the cache can be reached. */
  public void clearEverything() {
    clear(namespaces(), tableGuards.all());
  }

  /**
   * Invalidates what is cached of the write-only tables. It may be left from an earlier time, since
   * when the tables have been changed by a release that did not invalidate it.
   */
  public void clearWriteOnlyTables() {
    if (!settings.writeOnly().isEmpty()) {
      clear(namespaces().stream().filter(CacheNamespace::isWriteOnly).toList(), tableGuards.all());
    }
  }

  private void clear(Collection<CacheNamespace> namespaces, List<Guard> otherGuards) {
    List<Guard> guards = new ArrayList<>(otherGuards);
    for (CacheNamespace namespace : namespaces) {
      guards.add(namespace.cache().guard());
      Optional.ofNullable(namespace.firstReleaseGuard()).ifPresent(guards::add);
    }
    pendingClear.request(guards);
  }

  private void addEntity(EntityPersister entity) {
    String root = entity.getRootEntityName();
    if (!entity.getEntityName().equals(root)) {
      return;
    }
    String table = MappedTables.unquoted(entity.getIdentifierTableDetails().getTableName());
    if (entity.getCacheAccessStrategy() != null) {
      entities.put(root, add(table, root, MappedTables.simpleNamesOfHierarchy(entity)));
    }
    if (entity.hasNaturalIdCache()) {
      Set<String> tables = MappedTables.simpleNamesOfHierarchy(entity);
      naturalIds.put(root, add(table + "/natural-id", root + "#natural-id", tables));
    }
  }

  private void addCollection(CollectionPersister collection) {
    CollectionShape shape = CollectionShape.of(collection);
    shapes.put(collection.getRole(), shape);
    if (collection.hasCache()) {
      Set<String> tables = new HashSet<>(MappedTables.simpleNames(MappedTables.of(collection)));
      if (shape.element() != null && (collection.isOneToMany() || shape.dependsOnElements())) {
        tables.addAll(MappedTables.simpleNamesOfHierarchy(shape.element()));
      }
      String name =
          MappedTables.unquoted(collection.getAttributeMapping().getKeyDescriptor().getKeyTable())
              + "/"
              + String.join(",", CollectionShape.keyColumnsOf(collection));
      collections.put(collection.getRole(), add(name, collection.getRole(), tables));
    }
  }

  /**
   * Adds a namespace. The first release named it after the {@code role}, which here only tells
   * apart two mappings of one table.
   */
  private CacheNamespace add(String wantedName, String role, Set<String> tables) {
    String name = namespacesByName.containsKey(wantedName) ? wantedName + "/" + role : wantedName;
    Guard firstReleaseGuard =
        settings.writeOnly().includesAny(tables) ? settings.cacheNamed(role).guard() : null;
    CacheNamespace namespace =
        new CacheNamespace(role, settings.cacheNamed("table/" + name), tables, firstReleaseGuard);
    namespacesByName.put(name, namespace);
    return namespace;
  }
}
