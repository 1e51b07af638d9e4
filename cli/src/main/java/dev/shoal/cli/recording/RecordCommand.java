package dev.shoal.cli.recording;

import dev.shoal.cli.console.CommandFailure;
import dev.shoal.cli.console.PositiveIntConverter;
import dev.shoal.cli.discovery.PortTunnel;
import dev.shoal.cli.discovery.SingleFleetOptions;
import dev.shoal.fleet.v1.Samples;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.zip.GZIPOutputStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The {@code shoal record} command, which saves a running fleet's sampled traffic as a trace. */
@Command(
    name = "record",
    description = {
      "Saves a running fleet's sampled traffic as a trace, for 'simulate', 'plan' and 'replay'.",
      "Keys are saved as their hashes, and values not at all."
    },
    footer = {"", "Example:", "  shoal record shop --seconds 300 --out shop.jsonl"})
public final class RecordCommand implements Callable<Integer> {
  private static final Duration POLL_INTERVAL = Duration.ofMillis(500);
  private static final Duration ANALYZER_TIMEOUT = Duration.ofSeconds(30);

  @Spec private CommandSpec command;
  @Mixin private SingleFleetOptions fleet;

  @Option(
      names = "--out",
      required = true,
      paramLabel = "TRACE",
      description = "A new file. It is gzipped if its name ends in .gz.")
  private Path out;

  @Option(
      names = "--seconds",
      converter = PositiveIntConverter.class,
      description = "How long to record. By default, until interrupted.")
  private int seconds = Integer.MAX_VALUE;

  private final SampleTraceWriter writer = new SampleTraceWriter();
  private boolean ended;

  @Override
  public Integer call() throws InterruptedException {
    if (Files.exists(out)) {
      throw CommandFailure.badInput(out + " exists already. Remove it, or choose another --out.");
    }
    try (PortTunnel tunnel = fleet.openAnalyzer(0)) {
      SampleFeed feed = new SampleFeed(tunnel.address(), ANALYZER_TIMEOUT);
      // The first request makes the nodes start sampling, and its answer is empty.
      feed.next();
      append("", StandardOpenOption.CREATE_NEW);
      Runtime.getRuntime().addShutdownHook(new Thread(this::end));
      say("Recording. Ctrl-C ends it.");
      long startNanos = System.nanoTime();
      for (double elapsedSeconds = 0; elapsedSeconds < seconds; ) {
        Thread.sleep(POLL_INTERVAL);
        Samples samples = feed.next();
        elapsedSeconds = Duration.ofNanos(System.nanoTime() - startNanos).toMillis() / 1000.0;
        save(samples, elapsedSeconds);
      }
    }
    end();
    return ExitCode.OK;
  }

  private synchronized void save(Samples samples, double elapsedSeconds) {
    if (!ended) {
      if (samples.getGap()) {
        say("Some samples were lost %.0f s in.".formatted(elapsedSeconds));
      }
      append(writer.linesOf(samples.getReportsList(), elapsedSeconds), StandardOpenOption.APPEND);
    }
  }

  /**
   * Appends lines to the file, which is valid after every call. Each call writes a complete gzip
   * stream, and the format allows several in a row.
   */
  private void append(String lines, StandardOpenOption mode) {
    try (OutputStream file = Files.newOutputStream(out, mode);
        OutputStream text = out.toString().endsWith(".gz") ? new GZIPOutputStream(file) : file) {
      text.write(lines.getBytes(StandardCharsets.UTF_8));
    } catch (IOException e) {
      throw CommandFailure.cannotWrite(out, e);
    }
  }

  private synchronized void end() {
    if (!ended) {
      ended = true;
      say(
          writer.requests() == 0
              ? "The fleet had no traffic, so " + out + " is empty."
              : "Saved %d requests in %s, %.0f%% of the fleet's."
                  .formatted(writer.requests(), out, 100 * writer.coverage()));
    }
  }

  private void say(String text) {
    command.commandLine().getErr().println(text);
  }
}
