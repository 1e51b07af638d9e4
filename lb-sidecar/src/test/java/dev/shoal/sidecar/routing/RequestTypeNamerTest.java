package dev.shoal.sidecar.routing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RequestTypeNamerTest {
  private final RequestTypeNamer types = new RequestTypeNamer(List.of("session", "ab[*"), Set.of());

  @Tag("P8")
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /item/7                          | /item/7
          /item/7?                         | /item/7
          /s?b=2&&a=1                      | /s?a=1&b=2
          /s?b=2&a=9&b=1                   | /s?a=9&b=2&b=1
          /s?utm_source=x&q=1&gclid=y      | /s?q=1
          /s?%75tm_medium=x&session=1      | /s
          /s?ab%5B0%5D=1&sessions=2        | /s?sessions=2
          /%69tem/%7euser%2c               | /item/~user,
          /caf%c3%a9                       | /caf%C3%A9
          /a%2fb                           | /a%2Fb
          /s?q=a+b                         | /s?q=a%20b
          /s?q=a%2bb%26c%3Dd&next=%2Fx     | /s?next=/x&q=a%2Bb%26c%3Dd
          /100%?x=%z&y=%4                  | /100%25?x=%25z&y=%254
          """)
  void spellingDoesNotMatter(String target, String type) {
    assertThat(types.of("GET", target)).isEqualTo(type);
  }

  @Test
  void methodsOtherThanGetAreNamed() {
    assertThat(types.of("POST", "/item/7/bids")).isEqualTo("POST /item/7/bids");
  }

  @Test
  void longUrlsAreCutShortButStayDistinct() {
    String path = "/" + "x".repeat(5000);

    assertThat(types.of("GET", path + "1")).hasSize(1024).isNotEqualTo(types.of("GET", path + "2"));
  }
}
