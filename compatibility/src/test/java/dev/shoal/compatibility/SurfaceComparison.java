package dev.shoal.compatibility;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Lists the changes to a surface that could break a user of the release. Every released element
 * must remain, and new ones are free. A property's name decides how its value may change.
 */
final class SurfaceComparison {
  private SurfaceComparison() {}

  static List<String> breaks(PublicSurface released, PublicSurface current) {
    List<String> breaks = new ArrayList<>();
    released
        .elements()
        .forEach((name, before) -> {
          JsonNode now = current.elements().get(name);
          if (now == null) {
            breaks.add(name + " is gone");
            return;
          }
          Set<String> properties = new TreeSet<>();
          before.fieldNames().forEachRemaining(properties::add);
          now.fieldNames().forEachRemaining(properties::add);
          for (String property : properties) {
            breaks(property, before.path(property), now.path(property))
                .forEach(change -> breaks.add(name + ": " + change));
          }
        });
    return breaks;
  }

  private static Stream<String> breaks(String property, JsonNode before, JsonNode now) {
    if (before.equals(now)) {
      return Stream.empty();
    }
    Stream<String> changed =
        Stream.of("%s was %s and is now %s".formatted(property, show(before), show(now)));
    return switch (property) {
      // A bound may be loosened or dropped.
      case "minimum", "minLength", "minItems", "minProperties" ->
          now.isMissingNode() || (before.isNumber() && now.asDouble() <= before.asDouble())
              ? Stream.empty()
              : changed;
      case "maximum", "maxLength", "maxItems", "maxProperties" ->
          now.isMissingNode() || (before.isNumber() && now.asDouble() >= before.asDouble())
              ? Stream.empty()
              : changed;
      // Any other restriction may be dropped, but neither added nor altered.
      case "pattern", "uniqueItems", "exclusiveMinimum", "exclusiveMaximum", "closed" ->
          now.isMissingNode() ? Stream.empty() : changed;
      // These lists of demands may only shrink.
      case "required", "rules" -> onlyIn(now, before).map(item -> property + " gained " + item);
      // These lists of offers may only grow. Without an enum, every value is allowed.
      case "labels", "outcomes", "shortNames", "categories" -> lost(property, before, now);
      case "enum" -> {
        if (now.isMissingNode()) {
          yield Stream.empty();
        }
        yield before.isMissingNode() ? changed : lost(property, before, now);
      }
      default -> changed;
    };
  }

  private static Stream<String> lost(String property, JsonNode before, JsonNode now) {
    return onlyIn(before, now).map(item -> property + " lost " + item);
  }

  private static Stream<JsonNode> onlyIn(JsonNode list, JsonNode other) {
    return list.valueStream().filter(item -> other.valueStream().noneMatch(item::equals));
  }

  private static String show(JsonNode value) {
    return value.isMissingNode() ? "unset" : value.toString();
  }
}
