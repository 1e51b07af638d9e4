package dev.shoal.cli.replay;

import dev.shoal.cli.console.CommandFailure;
import dev.shoal.cli.console.JsonRecords;
import dev.shoal.cli.console.OutputOptions;
import dev.shoal.cli.console.ProgressBar;
import dev.shoal.cli.console.RunFigures;
import dev.shoal.cli.console.ScoreTable;
import dev.shoal.cli.fleet.FleetAddresses;
import dev.shoal.cli.trace.Trace;
import dev.shoal.cli.trace.TraceReader;
import dev.shoal.runtime.grpc.GrpcTransport;
import io.grpc.ManagedChannel;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The {@code shoal replay} command, which sends a trace to a running fleet and measures it. */
@Command(
    name = "replay",
    description = {
      "Drives a running fleet with a trace, and measures it.",
      "A miss is filled, a write is written through, and the first quarter is not counted."
    },
    footer = {"", "Example:", "  shoal replay requests.jsonl --state fleet --json"})
public final class ReplayCommand implements Callable<Integer> {
  @Spec private CommandSpec command;

  @Parameters(paramLabel = "TRACE", description = "JSON Lines or CSV, plain or gzip.")
  private Path traceFile;

  @Option(
      names = "--state",
      required = true,
      paramLabel = "DIR",
      description = "The state folder of a running 'shoal up'.")
  private Path state;

  @Option(
      names = "--rate",
      paramLabel = "PER_SECOND",
      description = "The most requests a second. By default, as many as the fleet answers.")
  private double rate = Double.POSITIVE_INFINITY;

  @Mixin private OutputOptions output;

  @Override
  public Integer call() throws InterruptedException {
    if (Double.isNaN(rate) || rate <= 0) {
      throw CommandFailure.badInput("--rate must be above 0. Leave it out for no limit.");
    }
    Trace trace = TraceReader.read(traceFile);
    RunFigures figures = replay(trace, FleetAddresses.read(state));
    PrintWriter out = command.commandLine().getOut();
    if (output.isJson()) {
      out.println(JsonRecords.write(figures));
    } else {
      ScoreTable.print(new LinkedHashMap<>(Map.of("measured", figures.score())), out);
      out.println(figures.summary());
    }
    return ExitCode.OK;
  }

  private RunFigures replay(Trace trace, FleetAddresses fleet) throws InterruptedException {
    PrintWriter err = command.commandLine().getErr();
    int requests = trace.requests().size();
    List<String> nodes = fleet.nodes().stream().map(FleetAddresses.Node::name).toList();
    ManagedChannel sidecar = GrpcTransport.channel(fleet.sidecar().grpc()).directExecutor().build();
    long startNanos = System.nanoTime();
    RunFigures figures;
    try (FleetStatusPoller poller = new FleetStatusPoller(state, fleet);
        ProgressBar progress = new ProgressBar(err, "Replaying", requests)) {
      TracePlayer player = new TracePlayer(trace, new ReplayClient(sidecar), rate, progress);
      player.play(0, trace.warmUpRequests());
      long earlierCopies = poller.extraCopiesWritten();
      ReplayCounters counts = player.play(trace.warmUpRequests(), requests);
      long extraCopies = poller.extraCopiesWritten() - earlierCopies;
      figures = new RunFigures(counts.score(nodes, extraCopies), poller.plans(), poller.moved());
    } finally {
      sidecar.shutdownNow();
    }
    double seconds = (double) (System.nanoTime() - startNanos) / 1e9;
    err.printf(Locale.ROOT, "Replayed %,d requests in %.1f s.%n", requests, seconds);
    return figures;
  }
}
