package dev.shoal.bench.auction;

import dev.shoal.bench.auction.members.SiteReplicas.Kind;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A way to run the site, written as {@code memcached} or {@code hazelcast:25}.
 *
 * @param localPercent the share of its room that Hazelcast or Valkey keeps inside the application
 */
record Contender(Kind kind, int localPercent) {
  private static final int DEFAULT_HAZELCAST_LOCAL_PERCENT = 25;
  private static final int DEFAULT_VALKEY_LOCAL_PERCENT = 50;

  /** The contender with its default split of memory. */
  static Contender of(Kind kind) {
    return new Contender(
        kind,
        switch (kind) {
          case HAZELCAST -> DEFAULT_HAZELCAST_LOCAL_PERCENT;
          case VALKEY -> DEFAULT_VALKEY_LOCAL_PERCENT;
          case NONE, MEMCACHED, SHOAL -> 0;
        });
  }

  /** The splits of memory that are worth trying, which for most kinds are none. */
  static List<Contender> splitsOf(Kind kind) {
    List<Integer> percents =
        switch (kind) {
          case HAZELCAST -> List.of(25, 50, 60, 100);
          case VALKEY -> List.of(0, 25, 50, 60);
          case NONE, MEMCACHED, SHOAL -> List.of();
        };
    return percents.stream().map(percent -> new Contender(kind, percent)).toList();
  }

  static Contender parse(String text) {
    String[] parts = text.split(":", 2);
    Kind kind =
        Stream.of(Kind.values())
            .filter(one -> one.name().equalsIgnoreCase(parts[0]))
            .findFirst()
            .orElseThrow(() ->
                new IllegalArgumentException(
                    "'" + text + "' is not none, memcached, valkey, hazelcast or shoal"));
    if (parts.length == 1) {
      return of(kind);
    }
    int percent = parts[1].matches("[0-9]{1,3}") ? Integer.parseInt(parts[1]) : -1;
    boolean possible =
        switch (kind) {
          case HAZELCAST -> (percent >= 5 && percent <= 90) || percent == 100;
          case VALKEY -> percent >= 0 && percent <= 90;
          case NONE, MEMCACHED, SHOAL -> false;
        };
    if (!possible) {
      throw new IllegalArgumentException(
          "'%s' is no split: give valkey 0 to 90, and hazelcast 5 to 90 or 100".formatted(text));
    }
    return new Contender(kind, percent);
  }

  /** The program that the contender needs and cannot find on the path, if there is one. */
  Optional<String> missingProgram(String path) {
    Optional<String> needed =
        switch (kind) {
          case MEMCACHED -> Optional.of("memcached");
          case VALKEY -> Optional.of("valkey-server");
          case NONE, HAZELCAST, SHOAL -> Optional.empty();
        };
    return needed.filter(program ->
        Stream.of(path.split(":", -1))
            .noneMatch(folder -> Files.isExecutable(Path.of(folder, program))));
  }

  /** A name that suits a folder and a database. */
  String identifier() {
    return toString().replace(':', '_');
  }

  @Override
  public String toString() {
    return kind.name().toLowerCase(Locale.ROOT)
        + (splitsOf(kind).isEmpty() ? "" : ":" + localPercent);
  }
}
