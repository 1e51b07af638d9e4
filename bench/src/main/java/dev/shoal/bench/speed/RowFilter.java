package dev.shoal.bench.speed;

import com.google.common.base.Splitter;
import java.util.List;

/**
 * Chooses rows by the words of their names. The pattern {@code tls/single} chooses both {@code
 * tls/node/single} and {@code tls/sidecar/single}. With no patterns, every row is chosen.
 */
record RowFilter(List<String> patterns) {
  boolean chooses(String row) {
    return patterns.isEmpty() || patterns.stream().anyMatch(pattern -> matches(pattern, row));
  }

  /** Returns the chosen rows in their order, and throws if a pattern chooses none. */
  List<String> choose(List<String> rows) {
    for (String pattern : patterns) {
      if (rows.stream().noneMatch(row -> matches(pattern, row))) {
        throw new IllegalArgumentException(
            "no row matches '" + pattern + "'. The rows are: " + String.join(" ", rows));
      }
    }
    return rows.stream().filter(this::chooses).toList();
  }

  static List<String> words(String name) {
    return Splitter.on('/').splitToList(name);
  }

  private static boolean matches(String pattern, String row) {
    return words(row).containsAll(words(pattern));
  }
}
