package dev.shoal.cli.demo;

import dev.shoal.cli.console.CommandFailure;
import dev.shoal.launcher.ChildProcess;
import dev.shoal.launcher.ChildProcesses;
import dev.shoal.launcher.FreePorts;
import dev.shoal.launcher.Installation;
import dev.shoal.launcher.JavaCommand;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs the auction site, as one process with a port for each node, and its traffic generator. */
final class AuctionSiteProcess {
  private static final String JAR = "shoal-auction.jar";
  private static final List<String> JVM_FLAGS = List.of("-Xmx256m", "-XX:+UseSerialGC");

  private final Installation installation;
  private final ChildProcesses children;
  private final List<Integer> ports;
  private @Nullable ChildProcess site;
  private @Nullable ChildProcess visitors;

  AuctionSiteProcess(Installation installation, ChildProcesses children, int replicas) {
    this.installation = installation;
    this.children = children;
    ports = Stream.generate(FreePorts::next).limit(replicas).toList();
  }

  List<String> addresses() {
    return ports.stream().map(FreePorts::address).toList();
  }

  /** Starts the site. Its first port uses the first cache address, and so on. */
  void serve(List<String> caches) {
    List<String> arguments = new ArrayList<>(List.of("serve"));
    for (int i = 0; i < ports.size(); i++) {
      arguments.addAll(List.of("--port", ports.get(i).toString(), "--cache", caches.get(i)));
    }
    site = start("the auction site", arguments);
  }

  /**
   * The site opens its ports in order once its database is ready, so it serves when the last is
   * open.
   */
  boolean isServing() {
    return FreePorts.acceptsConnections(ports.getLast());
  }

  void sendVisitors(String address, String mix) {
    if (visitors != null) {
      visitors.process().destroy();
      visitors.process().onExit().join();
    }
    visitors =
        start(
            "the traffic generator",
            List.of("traffic", "--url", "http://" + address, "--mix", mix, "--seconds", "3600"));
  }

  void checkRunning() {
    checkRunning(site);
    checkRunning(visitors);
  }

  private ChildProcess start(String name, List<String> arguments) {
    JavaCommand command =
        installation.program(JAR).plusJvmFlags(JVM_FLAGS).plusArguments(arguments);
    return children.start(name, command.toList());
  }

  private void checkRunning(@Nullable ChildProcess child) {
    if (child == null || child.isAlive()) {
      return;
    }
    String output;
    try {
      output = Files.readString(child.log()).strip();
    } catch (IOException removed) {
      output = "";
    }
    // Ctrl-C also reaches the children. They then exit with 130 (128 plus SIGINT), unless our
    // shutdown hook kills them first.
    boolean signalled = child.process().exitValue() == 130 || children.isClosed();
    throw CommandFailure.failed(signalled ? "interrupted" : child.name() + " stopped. " + output);
  }
}
