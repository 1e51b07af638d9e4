package dev.shoal.hibernate.session;

import dev.shoal.client.guard.BinaryKey;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One select that Hibernate is running. Selects nest, as one loads the associations of another. */
public final class SelectFrame {
  final @Nullable SelectFrame outer;

  /** Whether rows of an older statement, such as an open stream's, may be read during this one. */
  final boolean mayOverlapOlderStatement;

  final SelectKind kind;

  private final @Nullable Set<String> tables;
  private Set<BinaryKey> entitiesFromCache = Set.of();
  private long startNanos = System.nanoTime();
  private boolean answeredFromCache;

  SelectFrame(
      @Nullable SelectFrame outer,
      SelectKind kind,
      @Nullable Set<String> tables,
      boolean mayOverlapOlderStatement) {
    this.outer = outer;
    this.kind = kind;
    this.tables = tables;
    this.mayOverlapOlderStatement = mayOverlapOlderStatement;
  }

  /** The tables that the select reads, as Hibernate spells them, if its result may be stored. */
  public @Nullable Set<String> tables() {
    return tables;
  }

  /** Called when the select has been looked up in the query cache, before any statement is run. */
  public void onQueryLookUp(boolean hit) {
    answeredFromCache = hit;
    startNanos = System.nanoTime();
  }

  public void onEntityFromCache(BinaryKey entity) {
    if (entitiesFromCache.isEmpty()) {
      entitiesFromCache = new HashSet<>();
    }
    entitiesFromCache.add(entity);
  }

  public boolean tookFromCache(BinaryKey entity) {
    return entitiesFromCache.contains(entity);
  }

  long startNanos() {
    return startNanos;
  }

  boolean isAnsweredFromCache() {
    return answeredFromCache;
  }
}
