package dev.shoal.cli.discovery;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shoal.cli.console.CommandFailure;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Runs the user's kubectl, so that their contexts and authentication plugins apply. */
record Kubectl(List<String> flags) {
  private static final Duration TIMEOUT = Duration.ofMinutes(2);
  private static final int ENDED_BY_CTRL_C = 130;
  private static final Pattern FORWARDING = Pattern.compile("Forwarding from (\\S+) ->.*");

  /** Runs kubectl to its end, and returns its standard output. */
  String run(String... words) {
    Process process = start(Stream.concat(Stream.of("--request-timeout=30s"), Stream.of(words)));
    killUnless(process.onExit(), process);
    try (InputStream output = process.getInputStream()) {
      String text = new String(output.readAllBytes(), UTF_8);
      int status = process.onExit().join().exitValue();
      if (status == ENDED_BY_CTRL_C) {
        throw CommandFailure.failed("interrupted");
      }
      if (status != 0) {
        throw CommandFailure.failed(
            "kubectl %s failed. Check the context and namespace, and that Shoal's chart is installed."
                .formatted(words[0]));
      }
      return text;
    } catch (IOException e) {
      throw stopped(e);
    }
  }

  /**
   * Forwards a loopback port to one pod of a Service. A {@code localPort} of 0 means any free port.
   */
  PortTunnel forward(String service, int port, int localPort) {
    Process process =
        start(
            Stream.of(
                "port-forward",
                "--address=127.0.0.1",
                "service/" + service,
                localPort + ":" + port));
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroy));
    CompletableFuture<Boolean> answered = new CompletableFuture<>();
    killUnless(answered, process);
    try {
      BufferedReader lines = process.inputReader(UTF_8);
      Matcher first = FORWARDING.matcher(Objects.requireNonNullElse(lines.readLine(), ""));
      if (!first.matches()) {
        process.destroy();
        throw CommandFailure.failed(
            "cannot forward a port to %s. 'shoal status' says whether the fleet is ready."
                .formatted(service));
      }
      answered.complete(true);
      // kubectl prints a line for each connection, and would block on a full pipe if nobody read
      // them.
      Thread.startVirtualThread(new FutureTask<>(() -> lines.transferTo(Writer.nullWriter())));
      return new PortTunnel(first.group(1), Optional.of(process));
    } catch (IOException e) {
      throw stopped(e);
    }
  }

  /**
   * Starts kubectl with our standard input and error, so that its errors and any sign-in prompt
   * reach the user.
   */
  private Process start(Stream<String> words) {
    List<String> command =
        Stream.of(Stream.of("kubectl"), flags.stream(), words).flatMap(it -> it).toList();
    try {
      return new ProcessBuilder(command)
          .inheritIO()
          .redirectOutput(ProcessBuilder.Redirect.PIPE)
          .start();
    } catch (IOException e) {
      throw CommandFailure.failed(
          "cannot run kubectl. Put it on the PATH, or give --state for a local fleet.");
    }
  }

  private static void killUnless(CompletableFuture<?> inTime, Process process) {
    inTime
        .orTimeout(TIMEOUT.toSeconds(), TimeUnit.SECONDS)
        .whenComplete((_, late) -> {
          if (late != null) {
            process.destroyForcibly();
          }
        });
  }

  private static CommandFailure stopped(IOException cause) {
    return CommandFailure.failed("kubectl was stopped before it answered: " + cause.getMessage());
  }
}
