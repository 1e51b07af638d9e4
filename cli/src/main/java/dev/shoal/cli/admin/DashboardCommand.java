package dev.shoal.cli.admin;

import dev.shoal.cli.console.BrowserOpener;
import dev.shoal.cli.console.CommandFailure;
import dev.shoal.cli.console.PositiveIntConverter;
import dev.shoal.cli.discovery.PortTunnel;
import dev.shoal.cli.discovery.SingleFleetOptions;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The {@code shoal dashboard} command, which opens the analyzer's web page. */
@Command(
    name = "dashboard",
    description = "Opens a fleet's live dashboard, and forwards a port to it until interrupted.",
    footer = {"", "Example:", "  shoal dashboard shop -n web"})
public final class DashboardCommand implements Callable<Integer> {
  private static final int MAX_PORT = 65_535;

  @Spec private CommandSpec command;
  @Mixin private SingleFleetOptions fleet;

  @Option(
      names = "--port",
      converter = PositiveIntConverter.class,
      description = "In Kubernetes, the local port to forward. By default, any that is free.")
  private int port;

  @Option(names = "--no-browser", description = "Only prints the address.")
  private boolean noBrowser;

  @Override
  public Integer call() throws InterruptedException {
    if (port > MAX_PORT) {
      throw CommandFailure.badInput("--port is at most " + MAX_PORT + ".");
    }
    try (PortTunnel tunnel = fleet.openAnalyzer(port)) {
      String url = "http://" + tunnel.address();
      command.commandLine().getOut().println(url);
      if (!noBrowser) {
        BrowserOpener.open(url);
      }
      if (tunnel.forwarder().isPresent()) {
        command.commandLine().getErr().println("Ctrl-C closes it.");
        tunnel.awaitClosed();
        throw CommandFailure.failed("the analyzer's pod has gone. Run the command again.");
      }
      return ExitCode.OK;
    }
  }
}
