package dev.shoal.architecture;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class ManualLinksTest {
  private static final Pattern CODE = Pattern.compile("```.*?```|`[^`\\n]*`", Pattern.DOTALL);
  private static final Pattern CODE_BLOCK = Pattern.compile("```.*?```", Pattern.DOTALL);
  private static final Pattern LOCAL_LINK =
      Pattern.compile("]\\((?![a-z]+:)([^)#]*)(?:#([^)]*))?\\)");
  private static final Pattern HEADING = Pattern.compile("^#+ (.*)$", Pattern.MULTILINE);

  @Test
  void everyLinkLeadsToAFileAndAHeadingThatExist() throws IOException {
    List<String> broken = new ArrayList<>();
    for (Path page : Manual.pages()) {
      for (MatchResult link : linksIn(page)) {
        Path target = targetOf(page, link);
        if (!Files.exists(target)
            || (link.group(2) != null && !anchorsOf(target).contains(link.group(2)))) {
          broken.add(Manual.ROOT.relativize(page) + ": " + link.group());
        }
      }
    }
    assertThat(broken).isEmpty();
  }

  @Test
  void everyPageIsLinkedFromAnother() throws IOException {
    Set<Path> linked = new HashSet<>();
    for (Path page : Manual.pages()) {
      linksIn(page).stream()
          .map(link -> targetOf(page, link))
          .filter(target -> !target.equals(page))
          .forEach(linked::add);
    }
    assertThat(Manual.pages())
        .filteredOn(page -> page.startsWith(Manual.ROOT.resolve("docs")))
        .isNotEmpty()
        .isSubsetOf(linked);
  }

  private static List<MatchResult> linksIn(Path page) throws IOException {
    return LOCAL_LINK
        .matcher(CODE.matcher(Files.readString(page)).replaceAll(""))
        .results()
        .toList();
  }

  private static Path targetOf(Path page, MatchResult link) {
    return link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1)).normalize();
  }

  /**
   * GitHub makes an anchor of a heading's letters, digits and hyphens, with a hyphen for each
   * space.
   */
  private static List<String> anchorsOf(Path page) throws IOException {
    return HEADING
        .matcher(CODE_BLOCK.matcher(Files.readString(page)).replaceAll(""))
        .results()
        .map(heading ->
            heading.group(1).toLowerCase(Locale.ROOT).replaceAll("[^\\w -]", "").replace(' ', '-'))
        .toList();
  }
}
