package dev.shoal.cli.process;

import dev.shoal.cli.console.CommandFailure;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * The folder that holds Shoal's programs.
 *
 * @param shortLived whether they will run too briefly for the optimising compiler to pay its way
 */
public record InstalledPrograms(Path lib, boolean shortLived) {
  public InstalledPrograms(Path lib) {
    this(lib, false);
  }

  /** The folder of the jar that this class came from. */
  public static InstalledPrograms current() {
    try {
      var source = InstalledPrograms.class.getProtectionDomain().getCodeSource().getLocation();
      return new InstalledPrograms(Path.of(source.toURI()).resolveSibling(""));
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }

  /**
   * The command that runs a program on the Java that runs this one.
   *
   * @param jar within {@link #lib}, such as {@code shoal-cache-node.jar}
   */
  public List<String> command(String jar, List<String> jvmFlags, List<String> arguments) {
    Path program = lib.resolve(jar);
    if (!Files.isRegularFile(program)) {
      throw CommandFailure.failed(
          program + " is missing. Run 'make build' in a clone, or unpack the tarball again.");
    }
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.add("--sun-misc-unsafe-memory-access=allow");
    command.add("--enable-native-access=ALL-UNNAMED");
    // Otherwise a killed JVM leaves its counters' file behind.
    command.add("-XX:+PerfDisableSharedMem");
    if (shortLived) {
      command.add("-XX:TieredStopAtLevel=1");
    }
    command.addAll(jvmFlags);
    command.addAll(List.of("-jar", program.toString()));
    command.addAll(arguments);
    return command;
  }
}
