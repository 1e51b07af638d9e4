package dev.shoal.bench.auction;

import static java.util.Objects.requireNonNull;

import dev.shoal.bench.auction.members.CacheRoom;
import dev.shoal.bench.auction.members.SiteReplicas;
import dev.shoal.bench.auction.members.SiteReplicas.Kind;
import dev.shoal.bench.auction.members.SiteReplicas.Ports;
import dev.shoal.bench.testbed.BenchEnvironment;
import dev.shoal.launcher.ChildProcess;
import dev.shoal.launcher.FleetLauncher;
import dev.shoal.launcher.FreePorts;
import dev.shoal.launcher.JavaCommand;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One contender's running processes: the site's replicas (its members) and their cache. */
final class ContenderDeployment implements AutoCloseable {
  /** The flags of every JVM that is measured. */
  static final List<String> JVM_FLAGS =
      List.of(
          "-XX:+UseSerialGC",
          // Among many busy threads, a single compiler thread would get too little of the machine.
          "-XX:CICompilerCount=6",
          // The CPU time of a compiler thread that had ended could no longer be read from /proc.
          "-XX:-UseDynamicNumberOfCompilerThreads");

  private static final int MEMBERS = 4;
  private static final List<String> SITE_JVM_FLAGS =
      List.of(
          "-Xms1g",
          "-Xmx1g",
          // A site that wakes from its pause must not close connections that are being used again.
          "-Dsun.net.httpserver.idleInterval=86400");

  private final Contender contender;
  private final CacheRoom room;
  private final FleetLauncher launcher;
  private final ContenderProcesses processes = new ContenderProcesses();
  private final CacheServers cache;
  private List<Ports> members = List.of();
  private @Nullable ChildProcess site;

  ContenderDeployment(Contender contender, CacheRoom room, boolean withPlans) {
    this.contender = contender;
    this.room = room;
    launcher =
        contender.kind() == Kind.SHOAL
            ? BenchEnvironment.newLauncherWithTls("auction")
            : BenchEnvironment.newLauncher("auction");
    cache =
        switch (contender.kind()) {
          case NONE, HAZELCAST -> CacheServers.NONE;
          case MEMCACHED -> new MemcachedServers(launcher.children(), processes, room.objects());
          case VALKEY -> new ValkeyServer(launcher.children(), processes, MEMBERS * room.shared());
          case SHOAL -> new ShoalPods(launcher, processes, room.objects(), withPlans);
        };
  }

  void start(String jdbcUrl) {
    members = cache.start(Stream.generate(FreePorts::next).limit(MEMBERS).toList());
    JavaCommand command =
        JavaCommand.ofClass(SiteReplicas.class)
            .plusJvmFlags(JVM_FLAGS)
            .plusJvmFlags(SITE_JVM_FLAGS)
            .plusArguments(
                List.of(
                    contender.kind().name(),
                    jdbcUrl,
                    "" + room.objects(),
                    "" + room.localPercent()))
            .plusArguments(members.stream().map(Ports::asArgument).toList());
    String name = "site-" + contender.identifier();
    site = processes.add("site", launcher.children().startPiped(name, command.toList()));
    site.awaitListening(members.getLast().http());
  }

  Contender contender() {
    return contender;
  }

  /** The addresses over which a Service would spread its connections. */
  List<InetSocketAddress> entrances() {
    return members.stream().map(cache::entranceOf).toList();
  }

  ContenderProcesses processes() {
    return processes;
  }

  CacheServers cache() {
    return cache;
  }

  /** Ends the pause of the processes, and returns when the site is fit for traffic. */
  void resume() throws IOException, InterruptedException {
    processes.resume();
    requireNonNull(site).ask(SiteReplicas.RESUMED);
  }

  long statements() {
    return Long.parseLong(requireNonNull(site).ask(""));
  }

  @Override
  public void close() {
    launcher.close();
  }
}
