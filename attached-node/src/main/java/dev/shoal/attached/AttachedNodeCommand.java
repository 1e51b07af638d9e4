package dev.shoal.attached;

import dev.shoal.node.server.NodeServer;
import dev.shoal.runtime.logging.LoggingSetup;
import dev.shoal.sidecar.HttpRouting;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Runs one attached node until it is told to stop. */
@Command(
    name = "attached-node",
    description = "Holds copies for the application in its pod, and routes HTTP among such pods.",
    showDefaultValues = true,
    sortOptions = false)
public final class AttachedNodeCommand implements Callable<Integer> {
  @Mixin AttachedNodeFlags flags;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Shows this help.")
  boolean help;

  public static void main(String[] arguments) {
    LoggingSetup.configure();
    HttpRouting.turnOffDebuggingAids();
    System.exit(new CommandLine(new AttachedNodeCommand()).execute(arguments));
  }

  @Override
  public Integer call() throws InterruptedException {
    AttachedNodeServer server;
    try {
      server = new AttachedNodeServer(flags, NodeServer::halt);
    } catch (IllegalArgumentException e) {
      System.err.println("attached-node: " + e.getMessage());
      return ExitCode.USAGE;
    } catch (IOException | UncheckedIOException e) {
      System.err.println("attached-node cannot start: " + e.getMessage());
      return ExitCode.SOFTWARE;
    }
    Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(server), "drain"));
    Thread.currentThread().join();
    return ExitCode.OK;
  }

  private static void stop(AttachedNodeServer server) {
    try {
      server.drain();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
