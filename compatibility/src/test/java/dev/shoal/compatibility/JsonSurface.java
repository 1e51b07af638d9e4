package dev.shoal.compatibility;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** The keys and types in samples of the command's JSON. */
final class JsonSurface {
  /** The objects whose keys are the user's data. */
  private static final Set<String> MAPS = Set.of("plan.json.routes", "plan.json.placements");

  private JsonSurface() {}

  /** Takes the samples by the name of the command or file that they came from. */
  static PublicSurface of(Map<String, JsonNode> samples) {
    PublicSurface surface = new PublicSurface();
    samples.forEach((source, sample) -> add(surface, source, sample));
    return surface;
  }

  private static void add(PublicSurface surface, String path, JsonNode value) {
    // Where the items of a list differ, the one that has a value tells the type.
    if (!value.isNull() || !surface.element(path).has("type")) {
      surface.element(path).put("type", value.getNodeType().name().toLowerCase(Locale.ROOT));
    }
    if (value.isArray()) {
      value.forEach(item -> add(surface, path + "[]", item));
    } else {
      value.forEachEntry(
          (key, child) -> add(surface, path + "." + (MAPS.contains(path) ? "*" : key), child));
    }
  }
}
