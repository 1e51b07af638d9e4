package dev.shoal.node.server;

import dev.shoal.fleet.v1.Invalidation;
import dev.shoal.node.coherence.NodeKind;
import dev.shoal.node.cores.PinningPolicy;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.protocol.pod.NodeMemoryBudget;
import dev.shoal.runtime.tls.MutualTls;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.OptionalLong;

/** The settings of a node that no fleet control knows of. */
final class StandaloneNodes {
  private StandaloneNodes() {}

  static NodeSettings settings(
      String host, Path directory, boolean snapshot, MutualTls tls, Duration maxWarmUp) {
    InetSocketAddress anyPort = new InetSocketAddress("127.0.0.1", 0);
    return new NodeSettings(
        "node",
        NodeKind.FLEET,
        Map.of(
            Listener.CACHE_GRPC,
            new InetSocketAddress(host, 0),
            Listener.MEMCACHED,
            anyPort,
            Listener.REDIS,
            anyPort,
            Listener.NODE_ADMIN,
            anyPort),
        NodeMemoryBudget.of(NodeMemoryBudget.MIN_BYTES),
        OptionalLong.empty(),
        0,
        PinningPolicy.DISABLED,
        false,
        directory,
        snapshot ? Invalidation.INVALIDATION_EAGER : null,
        tls,
        maxWarmUp);
  }
}
