package dev.shoal.operator.children;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The ahead-of-time (AOT) caches that an image holds, which {@code packaging/image/train} makes. A
 * JVM that is told of a missing cache also gives up the JDK's own class archive and starts more
 * slowly, so a container is told of its cache only if the image has it.
 *
 * @param jars the jars of the programs that have a cache
 */
public record AotCaches(Set<String> jars) {
  public static final AotCaches NONE = new AotCaches(Set.of());

  private static final String FOLDER = "/opt/shoal/aot";

  /** Finds the caches of the operator's own image, which is the one that the chart gives fleets. */
  public static AotCaches ofOwnImage() {
    return in(Path.of(FOLDER));
  }

  static AotCaches in(Path folder) {
    return new AotCaches(
        Stream.of(NodeContainer.JAR, SidecarContainer.JAR, AttachedContainer.JAR)
            .filter(jar -> Files.isRegularFile(folder.resolve(fileOf(jar))))
            .collect(Collectors.toUnmodifiableSet()));
  }

  List<String> jvmFlags(String jar) {
    if (!jars.contains(jar)) {
      return List.of();
    }
    return List.of(
        "-XX:AOTCache=" + FOLDER + "/" + fileOf(jar),
        "-XX:+UnlockDiagnosticVMOptions",
        // Cached adapters are machine code for the build's CPU (JDK-8388703).
        "-XX:-AOTAdapterCaching",
        // Moving the cache to a random address writes to its pages. They would then be private
        // memory, for which the containers' limits have no room.
        "-XX:ArchiveRelocationMode=0",
        // A pod may get another image than the operator's, as when a tag has moved. Its JVM then
        // starts without a cache, and must not write plain text among the JSON logs.
        "-Xlog:aot=off");
  }

  private static String fileOf(String jar) {
    return jar.replaceFirst("^shoal-(.*)\\.jar$", "$1.aot");
  }
}
