package dev.shoal.cli.admin;

import dev.shoal.cli.console.JsonRecords;
import dev.shoal.cli.discovery.FleetSource;
import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** The {@code shoal plans} command, which lists a fleet's latest plans. */
@Command(
    name = "plans",
    description =
        "Lists the latest plans, with the local hit ratio before each, as predicted and as measured.",
    footer = {"", "Example:", "  shoal plans shop -n web"})
public final class PlansCommand implements Runnable {
  @Spec private CommandSpec command;
  @Mixin private ListingOptions listing;

  @Override
  public void run() {
    List<FleetSource.Plan> plans = listing.location.fleets().plans(listing.name());
    PrintWriter out = command.commandLine().getOut();
    if (listing.output.isJson()) {
      out.println(JsonRecords.write(Map.of("plans", plans)));
    } else if (plans.isEmpty()) {
      out.println(
          "There is no plan yet. One is made once there is traffic that would gain from it.");
    } else {
      String row =
          "%-"
              + Math.max(4, plans.stream().mapToInt(plan -> plan.name().length()).max().orElse(0))
              + "s  %-10s  %-16s  %6s  %9s  %8s  %13s  %8s%n";
      out.printf(
          row,
          "PLAN",
          "PHASE",
          "REASON",
          "BEFORE",
          "PREDICTED",
          "MEASURED",
          "BYTES TO MOVE",
          "COVERAGE");
      plans.forEach(plan ->
          out.printf(
              row,
              plan.name(),
              plan.phase(),
              plan.reason(),
              local(plan.before()),
              local(plan.predicted()),
              local(plan.measured()),
              plan.bytesToMove(),
              percent(plan.coverage())));
    }
  }

  private static String local(FleetSource.@Nullable Shares shares) {
    return percent(shares == null ? null : shares.local());
  }

  private static String percent(@Nullable Double share) {
    return share == null ? "-" : Math.round(100 * share) + "%";
  }
}
