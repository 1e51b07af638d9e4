package dev.shoal.hibernate.region;

import dev.shoal.hibernate.format.RegionKey;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.hibernate.cache.cfg.spi.DomainDataCachingConfig;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/**
 * The access to entries that refer to other entries, which Hibernate will load with them: an entity
 * to what its select joins, and a collection to its elements.
 *
 * <p>Such an entry is a hit only if all that it leads to is cached too. Otherwise Hibernate would
 * run a statement for each missing part, where a miss costs one statement for the whole.
 */
abstract class ReferringAccess<E> extends RegionAccess {
  /** An entry that must be cached, and must meet the condition. */
  record Reference<T>(ReferringAccess<T> access, RegionKey key, Predicate<T> condition) {}

  private record Visited(ReferringAccess<?> access, RegionKey key) {}

  ReferringAccess(DomainRegion region, DomainDataCachingConfig config) {
    super(region, config);
  }

  abstract E decode(byte[] value);

  /** Adds the entry's references to the list. Returns false if one of them can never be cached. */
  abstract boolean addReferences(
      SharedSessionContractImplementor session, RegionKey key, E entry, List<Reference<?>> to);

  /** Returns whether the entry can be used without a statement. It reads each level in one call. */
  final boolean isComplete(SharedSessionContractImplementor session, RegionKey key, E entry) {
    List<Reference<?>> level = new ArrayList<>(0);
    if (!addReferences(session, key, entry, level)) {
      return false;
    }
    if (level.isEmpty()) {
      return true;
    }
    Set<Visited> visited = new HashSet<>(List.of(new Visited(this, key)));
    while (!level.isEmpty()) {
      List<Reference<?>> next = new ArrayList<>();
      for (ReferringAccess<?> access : level.stream().map(Reference::access).distinct().toList()) {
        if (!access.follow(session, level, visited, next)) {
          return false;
        }
      }
      level = next;
    }
    return true;
  }

  /** Checks those of the references that lead to this kind, and adds their own to {@code next}. */
  @SuppressWarnings("unchecked") // A reference whose access is this one is to this type of entry.
  private boolean follow(
      SharedSessionContractImplementor session,
      List<Reference<?>> references,
      Set<Visited> visited,
      List<Reference<?>> next) {
    List<Reference<E>> own =
        references.stream()
            .filter(reference -> reference.access().equals(this))
            .map(reference -> (Reference<E>) reference)
            .toList();
    List<@Nullable E> entries =
        lookUp(session, own.stream().map(each -> each.key().bytes()).toList(), this::decode);
    for (int i = 0; i < own.size(); i++) {
      E entry = entries.get(i);
      RegionKey key = own.get(i).key();
      if (entry == null
          || !own.get(i).condition().test(entry)
          || (visited.add(new Visited(this, key)) && !addReferences(session, key, entry, next))) {
        return false;
      }
    }
    return true;
  }
}
