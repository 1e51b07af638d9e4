package dev.shoal.cli.demo;

import dev.shoal.cli.console.BrowserOpener;
import dev.shoal.cli.console.JsonRecords;
import dev.shoal.cli.console.OutputOptions;
import dev.shoal.cli.fleet.LocalFleet;
import dev.shoal.cli.fleet.LocalFleetSpec;
import dev.shoal.launcher.ChildProcesses;
import dev.shoal.launcher.Installation;
import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The {@code shoal demo} command, which starts a local fleet and runs {@link DemoScript} on it. */
@Command(
    name = "demo",
    description = "Shows a local fleet adapting to an auction site's drifting traffic.",
    footer = {"", "Example:", "  shoal demo --no-browser"})
public final class DemoCommand implements Callable<Integer> {
  private static final int NODES = 4;

  /** A little more than one node's share of the objects that the visitors read. */
  private static final int CAPACITY_ITEMS = 720;

  private static final String MANIFEST =
      """
      apiVersion: cache.shoal.dev/v1alpha1
      kind: CacheCluster
      metadata: {name: demo}
      spec:
        replicas: %d
        node: {memory: 256Mi, capacityItems: %d}
        planning: {window: 10s}
      """
          .formatted(NODES, CAPACITY_ITEMS);

  @Spec private CommandSpec spec;
  @Mixin private OutputOptions output;

  @Option(names = "--no-browser", description = "Only prints the address of the dashboard.")
  private boolean noBrowser;

  @Override
  public Integer call() throws InterruptedException {
    DemoScript.Result result = perform(spec.commandLine().getErr());
    PrintWriter out = spec.commandLine().getOut();
    if (output.isJson()) {
      out.println(JsonRecords.write(result));
      return ExitCode.OK;
    }
    out.println();
    result.phases().forEach(phase -> out.println(phase.row()));
    out.println("\nThe fleet made " + result.plans() + " plans.");
    return ExitCode.OK;
  }

  private DemoScript.Result perform(PrintWriter progress) throws InterruptedException {
    progress.println(
        "Starting %d cache nodes of %d objects each, a sidecar, an analyzer and the auction site."
            .formatted(NODES, CAPACITY_ITEMS));
    // The demo ends before the optimising compiler would repay the CPU that it takes.
    Installation installation =
        new Installation(Installation.current().lib(), List.of("-XX:TieredStopAtLevel=1"));
    try (ChildProcesses children = ChildProcesses.open()) {
      AuctionSiteProcess auction = new AuctionSiteProcess(installation, children, NODES);
      LocalFleetSpec fleetSpec = LocalFleetSpec.parse(MANIFEST, auction.addresses());
      try (LocalFleet fleet = LocalFleet.start(installation, fleetSpec, children.scratch())) {
        LocalDemoEnvironment environment = new LocalDemoEnvironment(fleet, auction);
        environment.prepare();
        String dashboard = fleet.addresses().analyzer().url();
        progress.println("The dashboard is at " + dashboard);
        if (!noBrowser && !output.isJson()) {
          BrowserOpener.open(dashboard);
        }
        return new DemoScript(environment, progress).run();
      }
    }
  }
}
