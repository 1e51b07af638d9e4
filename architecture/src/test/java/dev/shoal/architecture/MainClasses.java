package dev.shoal.architecture;

import com.tngtech.archunit.ArchConfiguration;
import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** The compiled main classes of every module that the root POM lists. */
final class MainClasses {
  private static final Path ROOT = Path.of("..");

  /** Matches the messages and stubs that protoc generates, which every program may use. */
  static final DescribedPredicate<JavaClass> GENERATED =
      JavaClass.Predicates.resideInAPackage("dev.shoal.*.v1");

  /** The classes that are written by hand. */
  static final JavaClasses ALL = importAll().that(DescribedPredicate.not(GENERATED)).as("Shoal");

  private MainClasses() {}

  private static JavaClasses importAll() {
    ArchConfiguration.get().setResolveMissingDependenciesFromClassPath(false);
    List<Path> folders =
        modules().stream()
            .filter(module -> Files.isDirectory(module.resolve("src/main/java")))
            .map(module -> module.resolve("target/classes"))
            .toList();
    for (Path folder : folders) {
      if (!Files.isDirectory(folder)) {
        throw new IllegalStateException(
            folder + " has not been built: make architecture/pom.xml depend on that module");
      }
    }
    return new ClassFileImporter().importPaths(folders);
  }

  private static List<Path> modules() {
    try {
      return Pattern.compile("<module>(.+?)</module>")
          .matcher(Files.readString(ROOT.resolve("pom.xml")))
          .results()
          .map(match -> ROOT.resolve(match.group(1)))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
