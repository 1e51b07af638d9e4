package dev.shoal.attached;

import dev.shoal.node.NodeProcess;
import dev.shoal.node.server.NodeServer;
import dev.shoal.runtime.logging.LoggingSetup;
import dev.shoal.sidecar.HttpRouting;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Runs one attached node until it is told to stop. */
@Command(
    name = "attached-node",
    description = "Holds copies for the application in its pod, and routes HTTP among such pods.",
    showDefaultValues = true,
    sortOptions = false)
public final class AttachedNodeCommand implements Callable<Integer> {
  @Mixin AttachedNodeFlags flags;

  public static void main(String[] arguments) {
    LoggingSetup.configure();
    HttpRouting.turnOffDebuggingAids();
    System.exit(new CommandLine(new AttachedNodeCommand()).execute(arguments));
  }

  @Override
  public Integer call() throws InterruptedException {
    return NodeProcess.run(
        "attached-node", () -> new AttachedNodeServer(flags, NodeServer::halt)::drain);
  }
}
