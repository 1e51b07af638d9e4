package dev.shoal.hibernate.layout;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hibernate.cache.spi.entry.CollectionCacheEntry;
import org.hibernate.metamodel.CollectionClassification;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.metamodel.mapping.internal.EntityCollectionPart;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.ManyToOneType;
import org.jspecify.annotations.Nullable;

/**
 * What the cache must know of a collection's mapping.
 *
 * @param element the entity that the elements are, or null if they are values
 * @param ownerProperty the position in an element's state of the reference to its owner, if that
 *     reference alone decides which collection the element is in, and otherwise {@link #NONE}
 * @param dependsOnElements whether a change to an element's other columns can change the
 *     collection, through an order, a restriction or a map key
 * @param columns the columns that hold the owner and the index
 */
public record CollectionShape(
    CollectionPersister persister,
    @Nullable EntityPersister element,
    int ownerProperty,
    boolean dependsOnElements,
    Set<String> columns) {
  public static final int NONE = -1;

  public static CollectionShape of(CollectionPersister collection) {
    PluralAttributeMapping attribute = collection.getAttributeMapping();
    EntityPersister element =
        attribute.getElementDescriptor() instanceof EntityCollectionPart part
            ? part.getAssociatedEntityMappingType().getEntityPersister()
            : null;
    boolean dependsOnElements =
        collection.hasOrdering()
            || collection.hasManyToManyOrdering()
            || collection.hasWhereRestrictions()
            || isMap(collection)
            || (element != null && element.hasWhereRestrictions());
    Set<String> columns = new HashSet<>(keyColumnsOf(collection));
    columns.addAll(MappedTables.columnsOf(attribute.getIndexDescriptor()));
    int ownerProperty = element == null ? NONE : ownerPropertyOf(collection, element);
    return new CollectionShape(collection, element, ownerProperty, dependsOnElements, columns);
  }

  /** Returns the disassembled elements in a cached entry, which may have keys between them. */
  public List<Serializable> elementsOf(CollectionCacheEntry entry) {
    boolean hasIds = classificationOf(persister) == CollectionClassification.ID_BAG;
    int step = hasIds || isMap(persister) ? 2 : 1;
    List<Serializable> elements = new ArrayList<>();
    for (int i = step - 1; i < entry.getState().length; i += step) {
      if (entry.getState()[i] != null) {
        elements.add(entry.getState()[i]);
      }
    }
    return elements;
  }

  /** Whether this is a one-to-many whose owner is a column in the table of that entity's root. */
  public boolean isStoredInRowsOf(EntityPersister entity) {
    return persister.isOneToMany()
        && element != null
        && element.getRootEntityName().equals(entity.getRootEntityName());
  }

  /** Whether an element also maps one of the {@link #columns} as a property of its own. */
  public boolean isMappedByElementsToo() {
    Set<String> mapped = new HashSet<>();
    for (EntityPersister entity : MappedTables.hierarchyOf(requireNonNull(element))) {
      mapped.addAll(MappedTables.columnsOf(entity.getIdentifierMapping()));
      entity.forEachAttributeMapping(attribute -> {
        // A back reference is Hibernate's own way to write the column, and is not cached.
        if (!attribute.isPluralAttributeMapping()
            && !attribute.getAttributeName().endsWith("Backref")) {
          mapped.addAll(MappedTables.columnsOf(attribute));
        }
      });
    }
    return !Collections.disjoint(mapped, columns);
  }

  static List<String> keyColumnsOf(CollectionPersister collection) {
    return MappedTables.columnsOf(collection.getAttributeMapping().getKeyDescriptor().getKeyPart());
  }

  private static boolean isMap(CollectionPersister collection) {
    return Map.class.isAssignableFrom(collection.getCollectionSemantics().getCollectionJavaType());
  }

  private static CollectionClassification classificationOf(CollectionPersister collection) {
    return collection.getCollectionSemantics().getCollectionClassification();
  }

  private static int ownerPropertyOf(CollectionPersister collection, EntityPersister element) {
    int index = Arrays.asList(element.getPropertyNames()).indexOf(collection.getMappedByProperty());
    return collection.isOneToMany()
            && index >= 0
            && element.getPropertyTypes()[index] instanceof ManyToOneType reference
            && reference.isReferenceToPrimaryKey()
            && element.getPropertyInsertability()[index]
        ? index
        : NONE;
  }
}
