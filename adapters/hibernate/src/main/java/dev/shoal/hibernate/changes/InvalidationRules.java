package dev.shoal.hibernate.changes;

import dev.shoal.client.guard.Guard;
import dev.shoal.hibernate.layout.CacheLayout;
import dev.shoal.hibernate.layout.CacheNamespace;
import dev.shoal.hibernate.layout.MappedTables;
import dev.shoal.hibernate.session.SessionCacheState;
import dev.shoal.hibernate.session.SessionFilters;
import java.lang.reflect.AnnotatedElement;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.hibernate.annotations.TenantId;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.sql.model.MutationType;

/**
 * The rule for each kind of statement. A statement invalidates the whole of every namespace that
 * depends on a table which it changes, unless {@link EntityRules} or {@link CollectionRules} can
 * name the keys.
 */
public final class InvalidationRules {
  private record StatementKind(Object target, MutationType type) {}

  private final CacheLayout layout;
  private final BootMapping bootMapping;
  private final Map<StatementKind, List<ChangeRule>> rules = new ConcurrentHashMap<>();

  public InvalidationRules(CacheLayout layout, BootMapping bootMapping) {
    this.layout = layout;
    this.bootMapping = bootMapping;
  }

  /**
   * Returns the rules for a statement that Hibernate makes for an entity or a collection. There are
   * none if it changes nothing that is cached.
   */
  public List<ChangeRule> forRowsOf(Object persister, MutationType type) {
    return rules.computeIfAbsent(new StatementKind(persister, type), this::build);
  }

  /**
   * Returns the rules for a statement that may change any row of these tables, or of any table if
   * none is given.
   */
  public List<ChangeRule> forTables(Set<String> spellings) {
    if (spellings.isEmpty()) {
      return combine(Map.of(), layout.namespaces(), layout.tableGuards().all());
    }
    Set<String> tables = new HashSet<>(MappedTables.simpleNames(spellings));
    tables.addAll(bootMapping.cascadedFrom(tables));
    return combine(Map.of(), dependingOn(tables), layout.tableGuards().writtenBy(tables));
  }

  private List<ChangeRule> build(StatementKind kind) {
    Set<String> tables = new HashSet<>();
    Map<CacheNamespace, ChangeRule> precise = new HashMap<>();
    boolean ofOneTenant;
    if (kind.target() instanceof EntityPersister entity) {
      ofOneTenant = hasTenantColumn(entity);
      tables.addAll(MappedTables.simpleNames(MappedTables.of(entity)));
      precise.putAll(new EntityRules(layout, bootMapping, entity, kind.type()).byNamespace());
      if (kind.type() == MutationType.DELETE) {
        Set<String> cascaded = bootMapping.cascadedFrom(tables);
        dependingOn(cascaded).forEach(precise::remove);
        tables.addAll(cascaded);
      }
    } else if (kind.target() instanceof CollectionPersister collection) {
      ofOneTenant = hasTenantColumn(collection.getOwnerEntityPersister());
      tables.addAll(MappedTables.simpleNames(MappedTables.of(collection)));
      precise.putAll(
          new CollectionRules(layout, layout.shapeOf(collection), kind.type()).byNamespace());
    } else {
      return forTables(Set.of());
    }
    precise.replaceAll((namespace, rule) -> forEveryTenant(namespace, rule, ofOneTenant));
    return combine(precise, dependingOn(tables), layout.tableGuards().writtenBy(tables));
  }

  /** A rule names only the writer's keys, which is not enough for a row that other tenants read. */
  private static ChangeRule forEveryTenant(
      CacheNamespace namespace, ChangeRule rule, boolean ofOneTenant) {
    if (rule.equals(EntityRules.NO_CHANGE)) {
      return rule;
    }
    return (session, subject) -> {
      rule.apply(session, subject);
      if (SessionFilters.tenantsShareTables(session)
          && !(ofOneTenant && SessionFilters.isKeptToOneTenant(session))) {
        SessionCacheState.of(session).writes().changeAll(namespace);
      }
    };
  }

  private static boolean hasTenantColumn(EntityPersister entity) {
    return IntStream.range(0, entity.getNumberOfAttributeMappings())
        .mapToObj(position -> entity.getAttributeMapping(position).getPropertyAccess())
        .anyMatch(access ->
            access.getGetter().getMember() instanceof AnnotatedElement member
                && member.isAnnotationPresent(TenantId.class));
  }

  private List<CacheNamespace> dependingOn(Set<String> tables) {
    return layout.namespaces().stream()
        .filter(namespace -> !Collections.disjoint(namespace.tables(), tables))
        .toList();
  }

  private static List<ChangeRule> combine(
      Map<CacheNamespace, ChangeRule> precise,
      Collection<CacheNamespace> affected,
      List<Guard> queryGuards) {
    List<ChangeRule> combined = new ArrayList<>(precise.values());
    for (CacheNamespace namespace : affected) {
      if (!precise.containsKey(namespace)) {
        combined.add((session, any) -> SessionCacheState.of(session).writes().changeAll(namespace));
      }
    }
    for (Guard guard : queryGuards) {
      combined.add((session, any) -> SessionCacheState.of(session).writes().change(guard));
    }
    return List.copyOf(combined);
  }
}
