package dev.shoal.e2e.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** A program to run, with a deadline. */
public record Command(List<String> words) {
  private static final Duration DEADLINE = Duration.ofMinutes(6);

  /** How a program ended. */
  public record Result(int exitCode, String out, String err) {}

  public static Command of(String... words) {
    return new Command(List.of(words));
  }

  public Command with(String... more) {
    return new Command(Stream.concat(words.stream(), Stream.of(more)).toList());
  }

  /** Its standard output. It must succeed. */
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
    try (Scratch scratch = Scratch.create()) {
      Path out = scratch.path().resolve("out");
      Path err = scratch.path().resolve("err");
      Path in = Files.writeString(scratch.path().resolve("in"), input);
      Process process =
          new ProcessBuilder(words)
              .redirectInput(in.toFile())
              .redirectOutput(out.toFile())
              .redirectError(err.toFile())
              .start();
      if (!process.waitFor(DEADLINE)) {
        process.destroyForcibly().waitFor();
      }
      return new Result(process.exitValue(), Files.readString(out), Files.readString(err));
    } catch (IOException | InterruptedException e) {
      throw new IllegalStateException("Cannot run " + words, e);
    }
  }
}
