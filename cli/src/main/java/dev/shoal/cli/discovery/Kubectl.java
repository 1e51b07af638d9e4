package dev.shoal.cli.discovery;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shoal.cli.console.CommandFailure;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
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
record Kubectl(String program, List<String> flags, PrintStream errors) {
  private static final Duration TIMEOUT = Duration.ofMinutes(2);
  private static final int ENDED_BY_CTRL_C = 130;
  private static final Pattern FORWARDING = Pattern.compile("Forwarding from (\\S+) ->.*");

  Kubectl(List<String> flags) {
    this("kubectl", flags, System.err);
  }

  /** Runs kubectl to its end, and returns its standard output. */
  String run(String... words) {
    Process process =
        start(
            Stream.concat(Stream.of("--request-timeout=30s"), Stream.of(words)),
            ProcessBuilder.Redirect.INHERIT);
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
                localPort + ":" + port),
            ProcessBuilder.Redirect.PIPE);
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroy));
    CompletableFuture<Boolean> answered = new CompletableFuture<>();
    killUnless(answered, process);
    CompletableFuture<Void> relayed =
        CompletableFuture.runAsync(
            () -> relayErrorsUntil(answered, process), Thread::startVirtualThread);
    try {
      BufferedReader lines = process.inputReader(UTF_8);
      Matcher first = FORWARDING.matcher(Objects.requireNonNullElse(lines.readLine(), ""));
      if (!first.matches()) {
        // Destroying the process closes its pipes, so its explanation is passed on first.
        relayed.completeOnTimeout(null, 1, TimeUnit.SECONDS).join();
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
   * Passes on what kubectl says until the port is open, such as a sign-in prompt or why it failed.
   * After that it logs an error for each connection that is reset, which is how ours usually end.
   */
  private void relayErrorsUntil(CompletableFuture<?> open, Process process) {
    byte[] buffer = new byte[1024];
    try (InputStream stream = process.getErrorStream()) {
      for (int length = stream.read(buffer); length >= 0; length = stream.read(buffer)) {
        if (!open.isDone()) {
          errors.write(buffer, 0, length);
          errors.flush();
        }
      }
    } catch (IOException _) {
      // The process has been destroyed, so there is nothing more to pass on.
    }
  }

  /** Starts kubectl with our standard input, so that the user can answer a sign-in prompt. */
  private Process start(Stream<String> words, ProcessBuilder.Redirect standardError) {
    List<String> command =
        Stream.of(Stream.of(program), flags.stream(), words).flatMap(it -> it).toList();
    try {
      return new ProcessBuilder(command)
          .inheritIO()
          .redirectError(standardError)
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
