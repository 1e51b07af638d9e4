package dev.shoal.launcher;

import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * The command line of a Java program, which runs on the same JDK as this process.
 *
 * @param wrapper a command that runs the JVM in its own place, such as {@code taskset}, or empty
 * @param program {@code -jar} and a file, or a class path and a main class
 */
public record JavaCommand(
    List<String> wrapper, List<String> jvmFlags, List<String> program, List<String> arguments) {
  private static final List<String> COMMON_JVM_FLAGS =
      List.of(
          "--sun-misc-unsafe-memory-access=allow",
          "--enable-native-access=ALL-UNNAMED",
          // Without this flag, a JVM that is killed leaves its hsperfdata file behind.
          "-XX:+PerfDisableSharedMem");

  /** Runs a main class from the class path of this process. */
  public static JavaCommand ofClass(Class<?> main) {
    return of(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
  }

  /** Runs a main class from the given jars and folders, and no others. */
  public static JavaCommand ofClass(Class<?> main, List<Path> classPath) {
    String joined =
        String.join(File.pathSeparator, classPath.stream().map(Path::toString).toList());
    return of(List.of("-cp", joined, main.getName()));
  }

  static JavaCommand ofJar(Path jar) {
    return of(List.of("-jar", jar.toString()));
  }

  /** Runs the JVM through a command that must {@code exec} it, so that both have one process ID. */
  public JavaCommand wrappedIn(List<String> command) {
    return new JavaCommand(List.copyOf(command), jvmFlags, program, arguments);
  }

  public JavaCommand plusJvmFlags(List<String> more) {
    return new JavaCommand(wrapper, concat(jvmFlags, more), program, arguments);
  }

  public JavaCommand plusArguments(List<String> more) {
    return new JavaCommand(wrapper, jvmFlags, program, concat(arguments, more));
  }

  /** The whole command line, as {@link ChildProcesses#start} takes it. */
  public List<String> toList() {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    return Stream.of(wrapper, List.of(java), jvmFlags, program, arguments)
        .flatMap(List::stream)
        .toList();
  }

  private static JavaCommand of(List<String> program) {
    return new JavaCommand(List.of(), COMMON_JVM_FLAGS, program, List.of());
  }

  private static List<String> concat(List<String> first, List<String> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
