package dev.shoal.cli.admin;

import dev.shoal.cli.console.CommandFailure;
import dev.shoal.cli.discovery.FleetLocationOptions;
import dev.shoal.cli.discovery.FleetSource;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The {@code shoal approve} command, which lets a proposed plan roll out. */
@Command(
    name = "approve",
    description = "Lets a plan roll out, where planning.approval is Manual.",
    footer = {"", "Example:", "  shoal approve shop-2 -n web"})
public final class ApproveCommand implements Runnable {
  @Spec private CommandSpec command;
  @Mixin private FleetLocationOptions location;

  @Parameters(paramLabel = "PLAN", description = "As 'shoal plans' names it, such as shop-2.")
  private String name;

  @Override
  public void run() {
    FleetSource fleets = location.fleets();
    FleetSource.Plan plan =
        fleets.plans(Optional.empty()).stream()
            .filter(it -> it.name().equals(name))
            .findAny()
            .orElseThrow(() ->
                CommandFailure.badInput(
                    "there is no plan " + name + ". 'shoal plans' lists them."));
    if (!plan.phase().equals(FleetSource.Plan.PROPOSED)) {
      throw CommandFailure.failed(
          "plan %s is %s, and only one that is Proposed can be approved. 'shoal plans' lists them."
              .formatted(name, plan.phase()));
    }
    fleets.approve(plan);
    command
        .commandLine()
        .getOut()
        .println("Approved " + name + ". 'shoal plans' shows it rolling out.");
  }
}
