package dev.shoal.bench.testbed;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Starts the system's tools and Shoal's programs. */
public final class SystemCommands {
  private static final Path LIB = Path.of(System.getProperty("shoal.lib", ""));
  private static final Path LOGS = Path.of(System.getProperty("shoal.logs", ""));

  private SystemCommands() {}

  /** Runs a line whose words hold no spaces, and fails if it does. */
  static void run(String line) {
    try {
      Process process = new ProcessBuilder(line.split(" ")).redirectErrorStream(true).start();
      String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      if (process.onExit().join().exitValue() != 0) {
        throw new IllegalStateException(line + ": " + output.strip());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Starts a program after the words of {@code prefix}, and appends its output to a log. */
  public static Process java(
      String log, List<String> prefix, List<String> jvmFlags, String jar, List<String> arguments) {
    List<String> command = new ArrayList<>(prefix);
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(jvmFlags);
    command.addAll(List.of("-jar", LIB.resolve(jar).toString()));
    command.addAll(arguments);
    return start(log, command);
  }

  /** Shared memory included. */
  public static long residentBytes(Process process) {
    try {
      return Files.readAllLines(Path.of("/proc", Long.toString(process.pid()), "status")).stream()
          .filter(line -> line.startsWith("VmRSS:"))
          .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")) << 10)
          .sum();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Starts a command, and appends its output to a log. */
  public static Process start(String log, List<String> command) {
    try {
      return new ProcessBuilder(command)
          .redirectErrorStream(true)
          .redirectOutput(
              Redirect.appendTo(Files.createDirectories(LOGS).resolve(log + ".log").toFile()))
          .start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
