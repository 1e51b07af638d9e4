package dev.shoal.node;

import dev.shoal.fleet.v1.Invalidation;
import dev.shoal.node.coherence.NodeKind;
import dev.shoal.node.cores.PinningPolicy;
import dev.shoal.node.server.NodeServer;
import dev.shoal.node.server.NodeSettings;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.protocol.pod.NodeMemoryBudget;
import dev.shoal.runtime.flags.PortFlags;
import dev.shoal.runtime.logging.LoggingSetup;
import io.netty.util.ResourceLeakDetector;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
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

  @Mixin private SharedNodeFlags shared;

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
    return NodeProcess.run(
        "cache-node",
        () -> {
          Duration drainTimeout = shared.drainTimeout();
          NodeServer server = new NodeServer(settings(), NodeServer::halt);
          return () -> server.drain(drainTimeout);
        });
  }

  private NodeSettings settings() {
    return new NodeSettings(
        shared.name(),
        NodeKind.FLEET,
        addresses(),
        NodeMemoryBudget.of(memory),
        shared.capacityItems(),
        SharedNodeFlags.notNegative("--cores", cores),
        pinning,
        coreRebalancing,
        shared.dataDirectory(),
        snapshot == null ? null : Invalidation.valueOf("INVALIDATION_" + snapshot),
        shared.tls(),
        shared.maxWarmUp());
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
      default -> shared.listen();
    };
  }
}
