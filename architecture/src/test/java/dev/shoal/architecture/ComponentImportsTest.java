package dev.shoal.architecture;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Which of the components under {@code dev.shoal} may import which. */
class ComponentImportsTest {
  private static final Map<String, List<String>> MAY_IMPORT =
      Map.ofEntries(
          component("memory"),
          component("link"),
          component("gate"),
          component("planner"),
          component("protocol", "memory"),
          component("runtime", "link", "protocol"),
          component("frontend", "link", "memory", "protocol"),
          component("crds", "protocol"),
          component("client", "gate", "link", "memory"),
          component("hibernate", "client"),
          component("jcache", "client"),
          component("spring", "client", "hibernate"),
          component("auction", "client", "hibernate"),
          component("authority", "runtime"),
          component("control", "protocol", "runtime"),
          component("spec", "control", "crds", "protocol"),
          component("node", "frontend", "link", "memory", "protocol", "runtime"),
          component("sidecar", "frontend", "link", "protocol", "runtime"),
          component("attached", "frontend", "node", "protocol", "runtime", "sidecar"),
          component("analyzer", "planner", "protocol", "runtime"),
          component("operator", "authority", "control", "crds", "protocol", "runtime", "spec"),
          component("launcher", "control", "protocol", "runtime"),
          component("packaging", "authority", "control", "launcher", "protocol", "runtime"),
          // The simulator runs the real eviction policy, router and analyzer loop in one process.
          component(
              "cli",
              "analyzer",
              "control",
              "crds",
              "launcher",
              "node",
              "planner",
              "protocol",
              "runtime",
              "sidecar",
              "spec"),
          component(
              "bench",
              "auction",
              "authority",
              "client",
              "control",
              "hibernate",
              "launcher",
              "memory",
              "node",
              "planner",
              "protocol",
              "runtime"));

  static Set<String> components() {
    return MAY_IMPORT.keySet();
  }

  @Test
  void everyComponentHasARule() {
    Set<String> found =
        MainClasses.ALL.stream()
            .map(type -> type.getPackageName().split("\\.", -1)[2])
            .collect(Collectors.toSet());

    assertThat(found).containsExactlyInAnyOrderElementsOf(components());
  }

  @ParameterizedTest
  @MethodSource("components")
  void aComponentImportsOnlyWhatItsRuleAllows(String component) {
    String[] allowed =
        Stream.concat(Stream.of(component), MAY_IMPORT.get(component).stream())
            .map(ComponentImportsTest::packagesOf)
            .toArray(String[]::new);

    classes()
        .that()
        .resideInAPackage(packagesOf(component))
        .should()
        .onlyDependOnClassesThat(
            resideInAnyPackage(allowed)
                .or(MainClasses.GENERATED)
                .or(resideOutsideOfPackage("dev.shoal..")))
        .check(MainClasses.ALL);
  }

  @Test
  void noPackagesImportEachOtherInACycle() {
    slices().matching("dev.shoal.(**)").should().beFreeOfCycles().check(MainClasses.ALL);
  }

  @Test
  void everyPackageIsDescribedAndNullMarked() {
    assertThat(MainClasses.ALL.stream().map(JavaClass::getPackage).distinct())
        .filteredOn(it -> !it.isAnnotatedWith("org.jspecify.annotations.NullMarked"))
        .as("packages without a package-info.java that says @NullMarked")
        .isEmpty();
  }

  private static Map.Entry<String, List<String>> component(String name, String... mayImport) {
    return Map.entry(name, List.of(mayImport));
  }

  private static String packagesOf(String component) {
    return "dev.shoal." + component + "..";
  }
}
