package dev.shoal.e2e.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** A program to run, with a deadline. */
public record ExternalCommand(List<String> words) {
  private static final Duration TIMEOUT = Duration.ofMinutes(6);

  /** How a program ended. */
  public record Result(int exitCode, String out, String err) {}

  public static ExternalCommand of(String... words) {
    return new ExternalCommand(List.of(words));
  }

  public ExternalCommand with(String... more) {
    return new ExternalCommand(Stream.concat(words.stream(), Stream.of(more)).toList());
  }

  /** Runs the program and returns its standard output. The test fails if the program does. */
  public String run(String input) {
    Result result = attempt(input);
    assertThat(result.exitCode())
        .as(
            "the exit code of %s, which said:%n%s%s",
            String.join(" ", words), result.out(), result.err())
        .isZero();
    return result.out();
  }

  public String run() {
    return run("");
  }

  public Result attempt(String input) {
    try (TemporaryFolder scratch = TemporaryFolder.create()) {
      Path out = scratch.path().resolve("out");
      Path err = scratch.path().resolve("err");
      Path in = Files.writeString(scratch.path().resolve("in"), input);
      Process process =
          new ProcessBuilder(words)
              .redirectInput(in.toFile())
              .redirectOutput(out.toFile())
              .redirectError(err.toFile())
              .start();
      if (!process.waitFor(TIMEOUT)) {
        process.destroyForcibly().waitFor();
      }
      return new Result(process.exitValue(), Files.readString(out), Files.readString(err));
    } catch (IOException | InterruptedException e) {
      throw new IllegalStateException("Cannot run " + words, e);
    }
  }
}
