package dev.shoal.operator;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses OPERATOR =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.shoal.operator");

  @Test
  void whatDecidesNeverTalksToTheApiServer() {
    noClasses()
        .that()
        .resideInAnyPackage("..children", "..rollout", "..status")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "io.fabric8.kubernetes.client.dsl..", "io.javaoperatorsdk..", "..apiserver")
        .check(OPERATOR);
  }

  @Test
  void packagesDependOneWay() {
    slices().matching("dev.shoal.operator.(*)").should().beFreeOfCycles().check(OPERATOR);
  }
}
