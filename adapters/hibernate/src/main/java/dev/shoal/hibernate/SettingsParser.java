package dev.shoal.hibernate;

import java.time.Duration;
import java.time.format.DateTimeParseException;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the settings {@code hibernate.cache.shoal.*}, which may be objects or text. */
record SettingsParser(Map<String, Object> settings) {
  private static final Duration DEFAULT_LIFETIME = Duration.ofHours(1);
  private static final Pattern NUMBER_AND_UNIT = Pattern.compile("(\\d{1,9})\\s*([smhd]?)");

  String text(String name) {
    return Objects.toString(settings.get(name), "").strip();
  }

  List<String> words(String name) {
    Object value = settings.get(name);
    Stream<String> words =
        value instanceof Collection<?> list
            ? list.stream().map(Object::toString)
            : Stream.of(text(name).split("[,\\s]+"));
    return words.filter(word -> !word.isEmpty()).toList();
  }

  /** Takes a number of seconds, a number with s, m, h or d after it, or ISO 8601's form. */
  Duration lifetime(String name) {
    String text = text(name).toLowerCase(Locale.ROOT);
    if (text.isEmpty()) {
      return DEFAULT_LIFETIME;
    }
    Matcher simple = NUMBER_AND_UNIT.matcher(text);
    String standard =
        !simple.matches()
            ? text
            : switch (simple.group(2)) {
              case "" -> "pt" + simple.group(1) + "s";
              case "d" -> "p" + simple.group(1) + "d";
              default -> "pt" + simple.group(1) + simple.group(2);
            };
    try {
      Duration lifetime = Duration.parse(standard);
      if (lifetime.toSeconds() >= 1) {
        return lifetime;
      }
    } catch (DateTimeParseException expected) {
      // It is refused below.
    }
    throw new IllegalArgumentException(
        "%s is '%s', which is no time of at least a second. Write 90s, 15m, 1h or 7d"
            .formatted(name, text(name)));
  }
}
