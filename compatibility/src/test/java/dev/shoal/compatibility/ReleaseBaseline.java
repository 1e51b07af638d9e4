package dev.shoal.compatibility;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The folder that {@code make baseline} recorded from one release, named after its commit. */
record ReleaseBaseline(Path directory) {
  static final Path ROOT = Path.of("releases");

  /** The source of the parameterized tests, which run once for each release. */
  static final String ALL = "dev.shoal.compatibility.ReleaseBaseline#all";

  static List<ReleaseBaseline> all() throws IOException {
    try (Stream<Path> entries = Files.list(ROOT)) {
      return entries.filter(Files::isDirectory).sorted().map(ReleaseBaseline::new).toList();
    }
  }

  Path surface(SurfaceArea area) {
    return directory.resolve(area.fileName());
  }

  /** A file or folder that the release wrote or shipped. */
  Path fixture(String name) {
    return directory.resolve("fixtures").resolve(name);
  }

  void assertKept(SurfaceArea area, PublicSurface current) throws IOException {
    PublicSurface released = PublicSurface.read(surface(area));
    assertThat(released.elements()).as("the baseline %s", surface(area)).isNotEmpty();
    assertNoBreaks(area, SurfaceComparison.breaks(released, current));
  }

  void assertNoBreaks(SurfaceArea area, List<String> breaks) throws IOException {
    Path exemptions = directory.resolve("exemptions.txt");
    List<String> exempt = Files.exists(exemptions) ? Files.readAllLines(exemptions) : List.of();
    List<String> remaining = breaks.stream().filter(line -> !exempt.contains(line)).toList();
    if (!remaining.isEmpty()) {
      fail(
          """
          This build breaks %s of release %s:
            %s
          %s
          If a change can harm no user of that release, copy its line to compatibility/%s, \
          under a comment that says why. See docs/compatibility.md.\
          """,
          area.title(), this, String.join("\n  ", remaining), area.wayOut(), exemptions);
    }
  }

  @Override
  public String toString() {
    return directory.getFileName().toString();
  }
}
