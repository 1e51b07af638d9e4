package dev.shoal.architecture;

import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.architecture.Manual.Snippet;
import dev.shoal.hibernate.ShoalRegionFactory;
import dev.shoal.jcache.ShoalCachingProvider;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.yaml.snakeyaml.Yaml;

/** Checks that the targets, paths, fields and settings that the manual's code names all exist. */
class ManualNamesTest {
  /**
   * One kind of name.
   *
   * @param mention a regular expression whose first group captures the name
   * @param mistake code with a name of this kind that does not exist
   */
  record NameKind(String mention, Predicate<String> exists, String mistake) {
    Stream<String> namesIn(Snippet snippet) {
      return captures(mention, snippet.text());
    }

    List<String> problemsIn(Snippet snippet) {
      return namesIn(snippet)
          .filter(exists.negate())
          .map(name -> snippet.problem(name + " does not exist"))
          .toList();
    }
  }

  private static final List<Snippet> SNIPPETS = Manual.snippets();

  static Stream<Named<NameKind>> kinds() throws IllegalAccessException {
    Set<String> targets = declaredIn("Makefile", "^([a-z0-9-]+):");
    Set<String> benchmarks = declaredIn("bench/run", "^([a-z0-9-]+)\\(\\)");
    Set<String> fields = declaredIn("docs/reference.md", "^\\| `([^`]+)`");
    Set<String> springSettings =
        declaredIn(
            "adapters/spring-boot/target/classes/META-INF/spring-configuration-metadata.json",
            "\"name\": \"([^\"]+)\"");
    Set<String> constants = constantsOf(ShoalRegionFactory.class, ShoalCachingProvider.class);
    Object chartValues = new Yaml().load(Manual.read("charts/shoal/values.yaml"));
    return Stream.of(
        Named.of(
            "make targets",
            new NameKind("^(?:\\w+=\\S+ )*make ([a-z0-9-]+)", targets::contains, "make tset")),
        Named.of(
            "benchmarks",
            new NameKind(
                "(?:BENCH=|bench/run )([a-z0-9-]+)",
                benchmarks::contains,
                "make bench BENCH=sped")),
        Named.of(
            "paths in the repository",
            new NameKind(
                "(?:^|\\s)(\\.?[\\w-]+/[\\w./-]*)",
                ManualNamesTest::existsIfItIsASourcePath,
                "kubectl apply -f examples/atached.yaml")),
        Named.of(
            "chart values",
            new NameKind(
                "--set[ =]\"?([\\w.]+)=",
                name -> hasValue(chartValues, name),
                "helm install shoal charts/shoal --set image.tag=1")),
        Named.of(
            "fields of the custom resources",
            new NameKind("^((?:spec|status)(?:\\.\\w+)+)", fields::contains, "spec.node.memmory")),
        Named.of(
            "Spring Boot settings",
            new NameKind(
                "^(shoal\\.(?!jcache\\.|hibernate\\.|transact|\\w+\\.v1)[a-z.-]*[a-z])(?=$|[=\\[]|\\.[A-Z])",
                springSettings::contains,
                "shoal.life-time=1h")),
        Named.of(
            "Hibernate and JCache settings",
            new NameKind(
                "((?:hibernate\\.cache\\.shoal|shoal\\.jcache)\\.[a-z._-]+)",
                constants::contains,
                "hibernate.cache.shoal.life_time=1h")));
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void everyNameExists(NameKind kind) {
    assertThat(SNIPPETS.stream().flatMap(kind::namesIn)).isNotEmpty();
    assertThat(SNIPPETS).flatMap(kind::problemsIn).isEmpty();
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void aNameThatDoesNotExistIsReported(NameKind kind) {
    assertThat(kind.problemsIn(new Snippet("page.md:7", "inline", kind.mistake()))).hasSize(1);
  }

  /** A source path begins with a folder of the repository, and is not the output of a build. */
  private static boolean existsIfItIsASourcePath(String path) {
    String folder = path.substring(0, path.indexOf('/'));
    return !Files.isDirectory(Manual.ROOT.resolve(folder))
        || path.contains("target/")
        || Files.exists(Manual.ROOT.resolve(path));
  }

  private static boolean hasValue(Object values, String name) {
    int dot = name.indexOf('.');
    Object value =
        values instanceof Map<?, ?> map ? map.get(dot < 0 ? name : name.substring(0, dot)) : null;
    return value != null && (dot < 0 || hasValue(value, name.substring(dot + 1)));
  }

  private static Set<String> constantsOf(Class<?>... classes) throws IllegalAccessException {
    Set<String> constants = new HashSet<>();
    for (Class<?> type : classes) {
      for (Field field : type.getFields()) {
        constants.add(String.valueOf(field.get(null)));
      }
    }
    return constants;
  }

  private static Set<String> declaredIn(String file, String declaration) {
    return captures(declaration, Manual.read(file)).collect(toSet());
  }

  private static Stream<String> captures(String regex, String text) {
    return Pattern.compile(regex, Pattern.MULTILINE)
        .matcher(text)
        .results()
        .map(match -> match.group(1));
  }
}
