package dev.shoal.sidecar.routing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.fleet.v1.HttpRules;
import dev.shoal.fleet.v1.RequestTypeRule;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RequestClassifierTest {
  /** The start of the SHA-256 of "abc", from the example in FIPS 180. */
  private static final String HASH = "#ba7816bf8f01cfea";

  private static final HttpRules RULES =
      HttpRules.newBuilder()
          .setRequestTypeHeader("X-Tenant")
          .addRequestTypes(under("/me").setCookie("id"))
          .addRequestTypes(under("/feed/").setCookie("id"))
          .addRequestTypes(under("/api").setHeader("X-User"))
          .addRequestTypes(under("/api/").setQueryParameter("token"))
          .addRequestTypes(under("/users").setPathSegments(2))
          .addRequestTypes(under("/users/self").setCookie("id"))
          .addRequestTypes(under("/café").setPathSegments(1))
          .addRequestTypes(under("/later"))
          .build();

  private final RequestClassifier classifier = new RequestClassifier();

  @BeforeEach
  void followTheRules() {
    classifier.follow(RULES);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /me                       | cookie   | id=abc              | cookie:id=HASH
          /feed?page=2              | cookie   | a=1;id=abc; id=x    | cookie:id=HASH
          /%6De/orders              | cookie   | id=; id = "abc" ;b  | cookie:id=HASH
          /me                       | cookie   | ID=abc; xid=1; a=id=2; id | /me
          /me                       | cookie   | id=""               | /me
          /menu                     | cookie   | id=abc              | /menu
          /me%2Forders              | cookie   | id=abc              | /me%2Forders
          /api/a?token=x            | x-user   | abc                 | header:x-user=HASH
          /api/a?token=&%74oken=a%62c | x-user | ''                  | query:token=HASH
          /api/a?tokens=1&token     | accept   | x                   | /api/a?token&tokens=1
          /other?token=abc&b=1      | accept   | x                   | /other?b=1&token=HASH
          /users/42                 | accept   | x                   | /users/42
          /users/%342/posts?page=2  | accept   | x                   | /users/42
          /users/42/photos/         | x-tenant | acme                | /users/42
          /users/?page=2            | accept   | x                   | /users/?page=2
          /users                    | x-tenant | acme                | acme
          /users/self/posts         | cookie   | id=abc              | cookie:id=HASH
          /users/self/posts         | accept   | x                   | /users/self/posts
          /caf%c3%a9/menu           | accept   | x                   | /caf%C3%A9
          /later/1                  | accept   | x                   | /later/1
          """)
  void aTypeComesFromTheLongestPrefixOrElseTheHeaderOrElseTheUrl(
      String target, String header, String value, String type) {
    assertThat(classifier.typeOf("GET", target, only(header, value)))
        .isEqualTo(type.replace("HASH", HASH));
  }

  @Test
  void aWriteSharesTheTypeOfThePagesThatItChanges() {
    assertThat(classifier.typeOf("POST", "/users/42/posts", _ -> List.of())).isEqualTo("/users/42");
  }

  @Test
  void aRuleForTheRootMatchesEveryPath() {
    classifier.follow(HttpRules.newBuilder().addRequestTypes(under("/").setCookie("id")).build());

    assertThat(List.of("/", "/?a=1", "/a/b"))
        .map(target -> classifier.typeOf("GET", target, only("cookie", "id=abc")))
        .containsOnly("cookie:id=" + HASH);
  }

  @Test
  void longSegmentsAreCutShort() {
    assertThat(classifier.typeOf("GET", "/users/" + "x".repeat(5000), _ -> List.of()))
        .hasSize(1024);
  }

  @ParameterizedTest
  @ValueSource(strings = {"authorization", "cookie", "x-api-key", "x-session-id", "x-user"})
  void aRequestTypeHeaderThatIsACredentialOrThatARuleNamesIsHashed(String name) {
    classifier.follow(
        RULES.toBuilder().setRequestTypeHeader(name.toUpperCase(Locale.ROOT)).build());

    assertThat(classifier.typeOf("GET", "/other", only(name, "abc")))
        .isEqualTo("header:" + name + "=" + HASH);
  }

  @Test
  void theLogHidesEverySpellingOfASecretParameterAndNothingElse() {
    assertThat(classifier.loggable("/a?z=%7e&%74oken=abc&token=a%62c"))
        .isEqualTo("/a?z=%7e&token=" + HASH + "&token=" + HASH);
    assertThat(classifier.loggable("/a?z=1&&y")).isEqualTo("/a?z=1&&y");
  }

  @Test
  void beforeTheFirstViewTheLogHidesEveryValue() {
    assertThat(new RequestClassifier().loggable("/a?z=abc")).isEqualTo("/a?z=" + HASH);
  }

  private static RequestTypeRule.Builder under(String prefix) {
    return RequestTypeRule.newBuilder().setPathPrefix(prefix);
  }

  private static RequestHeaders only(String header, String value) {
    return name -> name.equals(header) ? List.of(value) : List.of();
  }
}
