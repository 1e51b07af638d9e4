package dev.shoal.cli.admin;

import dev.shoal.cli.console.Json;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code shoal status}. */
@Command(name = "status", description = "Shows how fleets are doing.")
public final class StatusCommand implements Runnable {
  @Spec private CommandSpec command;
  @Mixin private Listing listing;

  @Override
  public void run() {
    List<Fleets.Standing> standings = listing.where.fleets().standings(listing.name());
    PrintWriter out = command.commandLine().getOut();
    if (listing.json) {
      out.println(Json.write(Map.of("clusters", standings)));
    } else if (standings.isEmpty()) {
      out.println("There is no CacheCluster in this namespace.");
    } else {
      standings.forEach(standing -> print(standing, out));
    }
  }

  private static void print(Fleets.Standing fleet, PrintWriter out) {
    out.printf(
        "%s is %s: %d of %d nodes serve, under %s%n",
        fleet.name(),
        fleet.ready() ? "ready" : "not ready",
        fleet.serving(),
        fleet.replicas(),
        fleet.plan() == null ? "no plan" : "plan " + fleet.plan());
    Fleets.Shares reads = fleet.reads();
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
