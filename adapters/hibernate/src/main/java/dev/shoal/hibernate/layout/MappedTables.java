package dev.shoal.hibernate.layout;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** Finds the tables and columns behind Hibernate's mappings, and spells their names in one way. */
public final class MappedTables {
  private static final Pattern QUOTES = Pattern.compile("[\"`\\[\\]]");

  private MappedTables() {}

  /**
   * Returns a table's name in lower case, without quotes or schema. Changes are matched to cached
   * data by this name, so two tables that share it only invalidate more than they must.
   */
  public static String simpleName(String table) {
    String name = unquoted(table);
    return name.substring(name.lastIndexOf('.') + 1);
  }

  public static Set<String> simpleNames(Collection<String> tables) {
    return tables.stream().map(MappedTables::simpleName).collect(Collectors.toSet());
  }

  /** Returns the tables that hold an entity's own rows, as Hibernate spells them. */
  public static List<String> of(EntityPersister entity) {
    return List.of(entity.getPropertySpaces());
  }

  /** Returns the tables that hold which elements a collection has, as Hibernate spells them. */
  public static List<String> of(CollectionPersister collection) {
    return List.of(collection.getCollectionSpaces());
  }

  /** Returns every entity that has the same root as this one. */
  public static List<EntityPersister> hierarchyOf(EntityPersister entity) {
    List<EntityPersister> hierarchy = new ArrayList<>();
    entity
        .getFactory()
        .getMappingMetamodel()
        .forEachEntityDescriptor(other -> {
          if (other.getRootEntityName().equals(entity.getRootEntityName())) {
            hierarchy.add(other);
          }
        });
    return hierarchy;
  }

  public static Set<String> simpleNamesOfHierarchy(EntityPersister entity) {
    return simpleNames(hierarchyOf(entity).stream().flatMap(each -> of(each).stream()).toList());
  }

  public static List<String> columnsOf(@Nullable ModelPart part) {
    List<String> columns = new ArrayList<>();
    if (part != null) {
      part.forEachSelectable(
          (index, column) -> columns.add(unquoted(column.getSelectionExpression())));
    }
    return columns;
  }

  static String unquoted(String name) {
    return QUOTES.matcher(name).replaceAll("").toLowerCase(Locale.ROOT);
  }
}
