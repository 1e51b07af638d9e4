package dev.shoal.bench.upgrade;

import dev.shoal.launcher.Installation;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * A copy of the repository in which the programs and the Java client have been built.
 *
 * @param label what the report calls this build
 */
record BuildUnderTest(String label, Path root) {
  /** No process runs long enough for the optimising compiler to repay the CPU that it takes. */
  static final List<String> JVM_FLAGS = List.of("-XX:TieredStopAtLevel=1");

  Installation installation() {
    return new Installation(root.resolve("packaging/target/shoal/lib"), JVM_FLAGS);
  }

  /** The client's shaded jar, which needs no other. */
  Path clientJar() {
    Path target = root.resolve("client/target");
    try (Stream<Path> files = Files.list(target)) {
      List<Path> jars =
          files
              .filter(file -> file.getFileName().toString().matches("shoal-client-[0-9.]+\\.jar"))
              .toList();
      if (jars.size() != 1) {
        throw new IllegalStateException(
            "%s should hold one client jar, but holds %s. Delete it and build again."
                .formatted(target, jars));
      }
      return jars.getFirst();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
