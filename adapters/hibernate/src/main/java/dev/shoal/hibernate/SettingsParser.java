package dev.shoal.hibernate;

import java.time.Duration;
import java.time.format.DateTimeParseException;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the settings {@code hibernate.cache.shoal.*}, which may be objects or text. */
record SettingsParser(Map<String, Object> settings) {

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

  /** Returns the constant that the setting names, in any case, if it is set. */
  <T extends Enum<T>> Optional<T> choice(String name, Class<T> type) {
    List<String> names =
        Stream.of(type.getEnumConstants()).map(it -> it.name().toLowerCase(Locale.ROOT)).toList();
    return oneOf(name, names).map(word -> type.getEnumConstants()[names.indexOf(word)]);
  }

  boolean isOn(String name) {
    return oneOf(name, List.of("true", "false")).filter("true"::equals).isPresent();
  }

  private Optional<String> oneOf(String name, List<String> allowed) {
    String word = text(name).toLowerCase(Locale.ROOT);
    if (!word.isEmpty() && !allowed.contains(word)) {
      throw new IllegalArgumentException(
          "%s is '%s', but must be one of %s"
              .formatted(name, text(name), String.join(", ", allowed)));
    }
    return Optional.of(word).filter(allowed::contains);
  }

  /** Takes a number of seconds, a number with s, m, h or d after it, or ISO 8601's form. */
  Optional<Duration> duration(String name) {
    String text = text(name).toLowerCase(Locale.ROOT);
    if (text.isEmpty()) {
      return Optional.empty();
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
      Duration duration = Duration.parse(standard);
      if (duration.toSeconds() >= 1) {
        return Optional.of(duration);
      }
    } catch (DateTimeParseException expected) {
      // It is refused below.
    }
    throw new IllegalArgumentException(
        "%s is '%s', which is no time of at least a second. Write 90s, 15m, 1h or 7d"
            .formatted(name, text(name)));
  }
}
