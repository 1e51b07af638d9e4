package dev.shoal.architecture;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The Markdown pages at the top of the repository and under docs/, and the code in them. */
final class Manual {
  static final Path ROOT = Path.of("..").toAbsolutePath().normalize();

  private static final Pattern CODE =
      Pattern.compile("```(\\w*)\\n(.*?)```|`([^`\\n]+)`", Pattern.DOTALL);

  /**
   * A fenced block or an inline code span.
   *
   * @param place the page and the line on which it begins
   * @param language the name after the opening fence, which may be empty, or "inline" for a span
   */
  record Snippet(String place, String language, String text) {
    /** Words a problem so that the author can find it. */
    String problem(String description) {
      return place + ": " + description;
    }
  }

  private Manual() {}

  static List<Path> pages() {
    try (Stream<Path> top = Files.list(ROOT);
        Stream<Path> manual = Files.walk(ROOT.resolve("docs"))) {
      return Stream.concat(top, manual).filter(file -> file.toString().endsWith(".md")).toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static List<Snippet> snippets() {
    return pages().stream().flatMap(Manual::snippetsIn).toList();
  }

  static List<Snippet> blocks(String language) {
    return snippets().stream().filter(snippet -> snippet.language().equals(language)).toList();
  }

  /** Reads a file, whose path may be relative to the repository's root. */
  static String read(String file) {
    try {
      return Files.readString(ROOT.resolve(file));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Stream<Snippet> snippetsIn(Path page) {
    String text = read(page.toString());
    return CODE.matcher(text)
        .results()
        .map(code -> {
          long line = 1 + text.chars().limit(code.start()).filter(c -> c == '\n').count();
          String place = ROOT.relativize(page) + ":" + line;
          return code.group(3) == null
              ? new Snippet(place, code.group(1), code.group(2))
              : new Snippet(place, "inline", code.group(3));
        });
  }
}
