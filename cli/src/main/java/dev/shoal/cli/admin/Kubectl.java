package dev.shoal.cli.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shoal.cli.console.CommandFailure;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Runs the user's kubectl, and so has their contexts and their ways of signing in. */
record Kubectl(List<String> flags) {
  private static final Duration DEADLINE = Duration.ofMinutes(2);

  /**
   * Returns what it printed. Its complaints, and any prompt to sign in, go straight to the user.
   */
  String run(String... words) {
    List<String> command =
        Stream.of(List.of("kubectl", "--request-timeout=30s"), flags, List.of(words))
            .flatMap(List::stream)
            .toList();
    Process process;
    try {
      process =
          new ProcessBuilder(command)
              .inheritIO()
              .redirectOutput(ProcessBuilder.Redirect.PIPE)
              .start();
    } catch (IOException e) {
      throw CommandFailure.failed(
          "cannot run kubectl. Put it on the PATH, or give --state for a local fleet.");
    }
    process
        .onExit()
        .orTimeout(DEADLINE.toSeconds(), TimeUnit.SECONDS)
        .whenComplete((_, late) -> {
          if (late != null) {
            process.destroyForcibly();
          }
        });
    try (InputStream output = process.getInputStream()) {
      String text = new String(output.readAllBytes(), UTF_8);
      if (process.onExit().join().exitValue() != 0) {
        throw CommandFailure.failed(
            "kubectl %s failed. Check the context and namespace, and that Shoal's chart is installed."
                .formatted(words[0]));
      }
      return text;
    } catch (IOException e) {
      throw CommandFailure.failed("kubectl was stopped before it answered: " + e.getMessage());
    }
  }
}
