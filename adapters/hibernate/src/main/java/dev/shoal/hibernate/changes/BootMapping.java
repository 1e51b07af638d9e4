package dev.shoal.hibernate.changes;

import dev.shoal.hibernate.layout.MappedTables;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.hibernate.annotations.OnDeleteAction;
import org.hibernate.boot.Metadata;
import org.hibernate.mapping.ForeignKey;
import org.hibernate.mapping.PersistentClass;
import org.hibernate.mapping.Table;
import org.hibernate.persister.entity.EntityPersister;

/**
 * What only Hibernate's boot model says in every version: which tables the database itself changes
 * when rows are deleted, and which entities are updated column by column.
 */
public final class BootMapping {
  private final Map<String, Set<String>> referencingTables = new ConcurrentHashMap<>();

  private final Set<String> dynamicallyUpdated = ConcurrentHashMap.newKeySet();

  public void addFrom(Metadata metadata) {
    for (PersistentClass entity : metadata.getEntityBindings()) {
      if (entity.useDynamicUpdate()) {
        dynamicallyUpdated.add(entity.getEntityName());
      }
    }
    for (Table table : metadata.collectTableMappings()) {
      for (ForeignKey key : foreignKeysOf(table)) {
        OnDeleteAction action = key.getOnDeleteAction();
        if (action != null
            && action != OnDeleteAction.NO_ACTION
            && action != OnDeleteAction.RESTRICT
            && key.getReferencedTable() != null) {
          referencingTables
              .computeIfAbsent(
                  MappedTables.simpleName(key.getReferencedTable().getName()),
                  first -> new HashSet<>())
              .add(MappedTables.simpleName(table.getName()));
        }
      }
    }
  }

  /** Whether an update of the entity may leave some of its columns as they are. */
  boolean mayUpdateSomeColumns(EntityPersister entity) {
    return dynamicallyUpdated.contains(entity.getEntityName())
        || entity.hasLazyProperties()
        || MappedTables.of(entity).size() > 1;
  }

  /** Returns the tables that a delete from these can reach, at any depth. */
  Set<String> cascadedFrom(Set<String> tables) {
    Set<String> reached = new HashSet<>();
    Deque<String> open = new ArrayDeque<>(tables);
    while (!open.isEmpty()) {
      for (String next : referencingTables.getOrDefault(open.pop(), Set.of())) {
        if (reached.add(next)) {
          open.push(next);
        }
      }
    }
    return reached;
  }

  @SuppressWarnings("removal") // Its successor is not in Hibernate 6.6.
  private static Collection<ForeignKey> foreignKeysOf(Table table) {
    return table.getForeignKeys().values();
  }
}
