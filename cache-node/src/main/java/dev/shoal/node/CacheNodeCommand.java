package dev.shoal.node;

import dev.shoal.fleet.v1.Invalidation;
import dev.shoal.frontend.warmup.JitWarmUp;
import dev.shoal.node.cores.PinningPolicy;
import dev.shoal.node.server.NodeServer;
import dev.shoal.node.server.NodeSettings;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.protocol.pod.NodeMemoryBudget;
import dev.shoal.runtime.flags.PortFlags;
import dev.shoal.runtime.logging.LoggingSetup;
import dev.shoal.runtime.tls.MutualTls;
import io.netty.util.ResourceLeakDetector;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Runs one cache node until it is told to stop. */
@Command(
    name = "cache-node",
    description = "Runs one cache node. The operator or `shoal up` makes it a member of a fleet.",
    showDefaultValues = true,
    sortOptions = false)
public final class CacheNodeCommand implements Callable<Integer> {
  private static final String LOOPBACK = "127.0.0.1";

  private enum Scheme {
    EAGER,
    BATCH,
    LAZY,
    NONE
  }

  @Option(names = "--name", required = true, description = "The node's name in views and plans.")
  private String name;

  @Option(
      names = "--listen",
      defaultValue = LOOPBACK,
      description = "The address of the gRPC and admin ports.")
  private InetAddress listen;

  private final PortFlags portFlags =
      PortFlags.of(Listener.withRedis(Listener.OF_NODE, true), Listener.OF_NODE);

  @Option(
      names = "--memcached-listen",
      defaultValue = LOOPBACK,
      description = "The address of the memcached port.")
  private InetAddress memcachedListen;

  @Option(
      names = "--redis-listen",
      defaultValue = LOOPBACK,
      description = "The address of the Redis port.")
  private InetAddress redisListen;

  @Option(
      names = "--memory",
      paramLabel = "BYTES",
      description = "The memory limit of the whole process.")
  private long memory = 1L << 30;

  @Option(names = "--capacity-items", description = "The most copies to hold, if fewer than fit.")
  private @Nullable Long capacityItems;

  @Option(
      names = "--cores",
      description = "The whole CPUs that the node has, or 0 for a share of one.")
  private int cores;

  @Option(names = "--pinning", description = "Disabled, Preferred or Required.")
  private PinningPolicy pinning = PinningPolicy.PREFERRED;

  @Option(
      names = "--core-rebalancing",
      arity = "1",
      description = "Whether to move partitions and connections to less busy cores.")
  private boolean coreRebalancing = true;

  @Option(
      names = "--snapshot",
      paramLabel = "SCHEME",
      description =
          "Serves Snapshot mode and no other, with Eager, Batch, Lazy or None as its invalidation.")
  private @Nullable Scheme snapshot;

  @Option(
      names = "--data-dir",
      required = true,
      description = "A folder for the store, on a memory volume.")
  private Path dataDirectory;

  @Option(
      names = "--tls-dir",
      description = "A folder with tls.crt, tls.key and ca.crt, for mutual TLS with other pods.")
  private @Nullable Path tlsDirectory;

  @Option(
      names = "--drain-timeout",
      paramLabel = "SECONDS",
      description = "How long to wait to be drained when told to stop.")
  private int drainSeconds = 20;

  @Option(
      names = "--jit-warm-up",
      paramLabel = "SECONDS",
      description = "The longest that it compiles its hot paths before it joins, or 0.")
  private int warmUpSeconds = JitWarmUp.DEFAULT_MAX_SECONDS;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Shows this help.")
  @SuppressWarnings("UnusedVariable")
  private boolean help;

  @Spec
  void addPortFlags(CommandSpec command) {
    portFlags.addTo(command);
  }

  public static void main(String[] arguments) {
    LoggingSetup.configure();
    // Netty's leak detector takes a stack trace for one buffer in 128, which costs a few percent of
    // a core.
    ResourceLeakDetector.setLevel(ResourceLeakDetector.Level.DISABLED);
    CommandLine command = new CommandLine(new CacheNodeCommand());
    System.exit(command.setCaseInsensitiveEnumValuesAllowed(true).execute(arguments));
  }

  @Override
  public Integer call() throws InterruptedException {
    NodeServer server;
    try {
      server = new NodeServer(settings(), NodeServer::halt);
    } catch (IllegalArgumentException e) {
      System.err.println("cache-node: " + e.getMessage());
      return ExitCode.USAGE;
    } catch (IOException | UncheckedIOException e) {
      System.err.println("cache-node cannot start: " + e.getMessage());
      return ExitCode.SOFTWARE;
    }
    Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(server), "drain"));
    Thread.currentThread().join();
    return ExitCode.OK;
  }

  private NodeSettings settings() {
    if (cores < 0 || drainSeconds < 0 || warmUpSeconds < 0) {
      throw new IllegalArgumentException(
          "--cores, --drain-timeout and --jit-warm-up cannot be negative");
    }
    if (capacityItems != null && capacityItems < 1) {
      throw new IllegalArgumentException("--capacity-items must be at least 1");
    }
    return new NodeSettings(
        name,
        addresses(),
        NodeMemoryBudget.of(memory),
        capacityItems == null ? OptionalLong.empty() : OptionalLong.of(capacityItems),
        cores,
        pinning,
        coreRebalancing,
        dataDirectory,
        snapshot == null ? null : Invalidation.valueOf("INVALIDATION_" + snapshot),
        MutualTls.in(tlsDirectory),
        Duration.ofSeconds(warmUpSeconds));
  }

  private Map<Listener, InetSocketAddress> addresses() {
    Map<Listener, InetSocketAddress> addresses = new EnumMap<>(Listener.class);
    portFlags
        .ports()
        .forEach((listener, port) ->
            addresses.put(listener, new InetSocketAddress(hostOf(listener), port)));
    return addresses;
  }

  private InetAddress hostOf(Listener listener) {
    return switch (listener) {
      case MEMCACHED -> memcachedListen;
      case REDIS -> redisListen;
      default -> listen;
    };
  }

  private void stop(NodeServer server) {
    try {
      server.drain(Duration.ofSeconds(drainSeconds));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
