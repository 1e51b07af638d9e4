package dev.shoal.hibernate.layout;

import java.util.List;
import java.util.Set;

/** The tables that a setting names: all of them for {@code true}, or those in a list. */
public record TableSelection(boolean all, Set<String> names) {
  public static TableSelection of(List<String> words) {
    String only = words.size() == 1 ? words.get(0) : "";
    return only.equalsIgnoreCase("true") || only.equalsIgnoreCase("false")
        ? new TableSelection(only.equalsIgnoreCase("true"), Set.of())
        : new TableSelection(false, MappedTables.simpleNames(words));
  }

  boolean isEmpty() {
    return !all && names.isEmpty();
  }

  boolean includes(String table) {
    return all || names.contains(table);
  }

  boolean includesAny(Set<String> tables) {
    return tables.stream().anyMatch(this::includes);
  }
}
