package dev.shoal.launcher;

import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * One build of Shoal's programs. The processes of a fleet may come from different builds.
 *
 * @param lib the folder of the jars, which in a clone is {@code packaging/target/shoal/lib}
 * @param jvmFlags flags for every program that is started from this installation
 */
public record Installation(Path lib, List<String> jvmFlags) {
  public Installation(Path lib) {
    this(lib, List.of());
  }

  /** The installation whose {@code lib} folder holds the jar that this class came from. */
  public static Installation current() {
    try {
      var source = Installation.class.getProtectionDomain().getCodeSource().getLocation();
      return new Installation(Path.of(source.toURI()).resolveSibling(""));
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }

  public JavaCommand cacheNode() {
    return program("shoal-cache-node.jar");
  }

  public JavaCommand attachedNode() {
    return program("shoal-attached-node.jar");
  }

  public JavaCommand sidecar() {
    return program("shoal-lb-sidecar.jar");
  }

  public JavaCommand analyzer() {
    return program("analyzer/quarkus-run.jar");
  }

  /** The command that runs a jar, whose path is relative to {@link #lib}. */
  public JavaCommand program(String jar) {
    Path file = lib.resolve(jar);
    if (!Files.isRegularFile(file)) {
      throw new LaunchException(
          file + " is missing. Run 'make build' in a clone, or unpack the tarball again.");
    }
    return JavaCommand.ofJar(file).plusJvmFlags(jvmFlags);
  }
}
