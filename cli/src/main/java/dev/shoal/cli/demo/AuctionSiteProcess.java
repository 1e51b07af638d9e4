package dev.shoal.cli.demo;

import dev.shoal.cli.console.CommandFailure;
import dev.shoal.cli.process.ChildProcesses;
import dev.shoal.cli.process.FreePorts;
import dev.shoal.cli.process.InstalledPrograms;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The auction site, as one process with a port for each node, and its visitors. */
final class AuctionSiteProcess {
  private static final String JAR = "shoal-auction.jar";
  private static final List<String> JVM_FLAGS = List.of("-Xmx256m", "-XX:+UseSerialGC");

  private record Child(String name, Process process, Path log) {}

  private final InstalledPrograms installation;
  private final ChildProcesses children;
  private final List<Integer> ports;
  private @Nullable Child site;
  private @Nullable Child visitors;

  AuctionSiteProcess(InstalledPrograms installation, ChildProcesses children, int replicas) {
    this.installation = installation;
    this.children = children;
    ports = Stream.generate(FreePorts::next).limit(replicas).toList();
  }

  List<String> addresses() {
    return ports.stream().map(FreePorts::address).toList();
  }

  /** Starts the site, with each port reading from the cache at the same position. */
  void serve(List<String> caches) {
    List<String> arguments = new ArrayList<>(List.of("serve"));
    for (int i = 0; i < ports.size(); i++) {
      arguments.addAll(List.of("--port", ports.get(i).toString(), "--cache", caches.get(i)));
    }
    site = start("the auction site", arguments);
  }

  /** The site opens its ports in order, once its database is ready. */
  boolean isServing() {
    try (var _ = new Socket(FreePorts.HOST, ports.getLast())) {
      return true;
    } catch (IOException notYet) {
      return false;
    }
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

  private Child start(String name, List<String> arguments) {
    Path log = children.scratch().resolve(arguments.getFirst() + ".log");
    return new Child(
        name, children.start(installation.command(JAR, JVM_FLAGS, arguments), log), log);
  }

  private void checkRunning(@Nullable Child child) {
    if (child == null || child.process().isAlive()) {
      return;
    }
    String output;
    try {
      output = Files.readString(child.log()).strip();
    } catch (IOException removed) {
      output = "";
    }
    // Ctrl-C reaches the children too, and they end with 128 plus its number or are killed.
    boolean signalled = child.process().exitValue() == 130 || children.isClosed();
    throw CommandFailure.failed(signalled ? "interrupted" : child.name() + " stopped. " + output);
  }
}
