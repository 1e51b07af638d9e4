package dev.shoal.node;

import java.io.IOException;
import java.io.UncheckedIOException;
import picocli.CommandLine.ExitCode;

/**
 * Runs a member or an attached node as this process, and drains it when the process is told to
 * stop.
 */
public final class NodeProcess {
  /** Starts the node. It throws {@link IllegalArgumentException} if a flag is wrong. */
  @FunctionalInterface
  public interface Starter {
    RunningNode start() throws IOException;
  }

  /** A node that has started. */
  @FunctionalInterface
  public interface RunningNode {
    void drain() throws InterruptedException;
  }

  private NodeProcess() {}

  /** Returns an exit code if the node cannot start, and otherwise blocks until the process ends. */
  public static int run(String program, Starter starter) throws InterruptedException {
    RunningNode node;
    try {
      node = starter.start();
    } catch (IllegalArgumentException e) {
      System.err.println(program + ": " + e.getMessage());
      return ExitCode.USAGE;
    } catch (IOException | UncheckedIOException e) {
      System.err.println(program + " cannot start: " + e.getMessage());
      return ExitCode.SOFTWARE;
    }
    Runtime.getRuntime().addShutdownHook(new Thread(() -> drain(node), "drain"));
    Thread.currentThread().join();
    return ExitCode.OK;
  }

  private static void drain(RunningNode node) {
    try {
      node.drain();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
