package dev.shoal.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SurfaceComparisonTest {
  @Test
  void anElementMayBeAddedButNotRemoved() throws IOException {
    PublicSurface one = PublicSurface.parse("{\"a\": {}}");
    PublicSurface two = PublicSurface.parse("{\"a\": {}, \"b\": {}}");

    assertThat(SurfaceComparison.breaks(one, two)).isEmpty();
    assertThat(SurfaceComparison.breaks(two, one)).containsExactly("b is gone");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          "minimum": 1      | "minimum": 2        | minimum was 1 and is now 2
          "maxLength": 9    | "maxLength": 8      | maxLength was 9 and is now 8
          ''                | "maximum": -1       | maximum was unset and is now -1
          ''                | "pattern": "x"      | pattern was unset and is now "x"
          ''                | "required": ["x"]   | required gained "x"
          "rules": ["x"]    | "rules": ["x", "y"] | rules gained "y"
          "enum": [1, 2]    | "enum": [1]         | enum lost 2
          ''                | "enum": [1]         | enum was unset and is now [1]
          "labels": ["x"]   | ''                  | labels lost "x"
          """)
  void aPropertyMayBeLoosenedButNotTightened(String loose, String tight, String message)
      throws IOException {
    assertThat(breaks(tight, loose)).isEmpty();
    assertThat(breaks(loose, tight)).containsExactly("a: " + message);
  }

  @Test
  void aTypeOrADefaultMayNotChangeAtAll() throws IOException {
    assertThat(breaks("\"type\": 1", "\"type\": 2, \"default\": 3"))
        .containsExactly("a: default was unset and is now 3", "a: type was 1 and is now 2");
  }

  private static List<String> breaks(String before, String now) throws IOException {
    return SurfaceComparison.breaks(
        PublicSurface.parse("{\"a\": {" + before + "}}"),
        PublicSurface.parse("{\"a\": {" + now + "}}"));
  }
}
