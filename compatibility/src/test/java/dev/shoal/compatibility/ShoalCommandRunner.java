package dev.shoal.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Runs a build's {@code shoal} command in a scratch folder, and ends what it has started. */
final class ShoalCommandRunner implements AutoCloseable {
  /** Long enough for a machine that is busy with other work. */
  static final Duration TIMEOUT = Duration.ofMinutes(8);

  private final BuiltCheckout build;
  private final Path directory;
  private final List<Process> started = new ArrayList<>();

  ShoalCommandRunner(BuiltCheckout build, Path directory) {
    this.build = build;
    this.directory = directory;
  }

  Path file(String name) {
    return directory.resolve(name);
  }

  /** The output goes to the files SUBCOMMAND.out and SUBCOMMAND.err. */
  Process start(String arguments) throws IOException {
    List<String> command =
        build.command("shoal-cli.jar").plusArguments(List.of(arguments.split(" "))).toList();
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(directory.toFile())
            .redirectOutput(output(arguments, ".out").toFile())
            .redirectError(output(arguments, ".err").toFile());
    // The programs that the command starts inherit this, and so start with less work.
    builder.environment().put("JDK_JAVA_OPTIONS", "-XX:TieredStopAtLevel=1");
    Process process = builder.start();
    started.add(process);
    return process;
  }

  /** Returns the standard output of a command that must succeed. */
  String run(String arguments) throws IOException, InterruptedException {
    Process process = start(arguments);
    assertThat(process.waitFor(TIMEOUT)).as("'shoal %s' ends", arguments).isTrue();
    assertThat(process.exitValue())
        .withFailMessage(
            "'shoal %s' must work as in the release, but failed:%n%s",
            arguments, Files.readString(output(arguments, ".err")))
        .isZero();
    return Files.readString(output(arguments, ".out"));
  }

  JsonNode json(String arguments) throws IOException, InterruptedException {
    return PublicSurface.JSON.readTree(run(arguments));
  }

  JsonNode jsonFile(String name) throws IOException {
    return PublicSurface.JSON.readTree(file(name).toFile());
  }

  @Override
  public void close() {
    started.forEach(Process::destroy);
    started.forEach(process -> process.onExit().join());
  }

  private Path output(String arguments, String suffix) {
    return file(arguments.split(" ")[0] + suffix);
  }
}
