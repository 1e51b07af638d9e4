package dev.shoal.cli.admin;

import dev.shoal.cli.console.JsonRecords;
import dev.shoal.cli.discovery.FleetSource;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The {@code shoal status} command, which summarises each fleet once or whenever it changes. */
@Command(
    name = "status",
    description = "Shows how fleets are doing.",
    footer = {"", "Examples:", "  shoal status -n web", "  shoal status shop --watch -o json"})
public final class StatusCommand implements Callable<Integer> {
  private static final Duration POLL_INTERVAL = Duration.ofSeconds(2);

  @Spec private CommandSpec command;
  @Mixin private ListingOptions listing;

  @Option(
      names = {"-w", "--watch"},
      description = "Prints it again whenever it changes, until interrupted.")
  private boolean watch;

  @Override
  public Integer call() throws InterruptedException {
    PrintWriter out = command.commandLine().getOut();
    String shown = "";
    while (true) {
      String text = describe(listing.location.fleets().summaries(listing.name()));
      if (!text.equals(shown)) {
        out.print(text);
        shown = text;
      }
      // checkError flushes the output, and returns true once the reader of a pipe has gone.
      if (out.checkError() || !watch) {
        return ExitCode.OK;
      }
      Thread.sleep(POLL_INTERVAL);
    }
  }

  private String describe(List<FleetSource.FleetSummary> summaries) {
    StringWriter text = new StringWriter();
    PrintWriter out = new PrintWriter(text);
    if (listing.output.isJson()) {
      out.println(JsonRecords.write(Map.of("clusters", summaries)));
    } else if (summaries.isEmpty()) {
      out.println("There is no CacheCluster in this namespace.");
    } else {
      summaries.forEach(summary -> print(summary, out));
    }
    return text.toString();
  }

  private static void print(FleetSource.FleetSummary fleet, PrintWriter out) {
    out.printf(
        "%s is %s: %d of %d nodes serve, under %s%n",
        fleet.name(),
        fleet.ready() ? "ready" : "not ready",
        fleet.serving(),
        fleet.replicas(),
        fleet.plan() == null ? "no plan" : "plan " + fleet.plan());
    FleetSource.Attached attached = fleet.attached();
    if (attached != null) {
      out.printf("  Attached pods: %d of %d serve%n", attached.serving(), attached.pods());
    }
    FleetSource.Shares reads = fleet.reads();
    if (reads != null) {
      out.printf(
          Locale.ROOT,
          "  Reads: %.0f%% local, %.0f%% remote, %.0f%% missed%n",
          100 * reads.local(),
          100 * reads.remote(),
          100 * reads.miss());
    }
    fleet.notes().forEach(note -> out.println("  " + note.replaceAll("\\p{Cc}", " ")));
  }
}
