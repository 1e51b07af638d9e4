package dev.shoal.node.server;

import static java.util.Objects.requireNonNull;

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
import org.jspecify.annotations.Nullable;

/**
 * What a node is started with.
 *
 * @param addresses where to bind each of {@link Listener#OF_NODE}, and the Redis port if there is
 *     to be one
 * @param cores how many whole CPUs it has, or 0 for a share of one
 * @param snapshotScheme for a node in Snapshot mode, or else null
 * @param maxWarmUp the longest that it may spend on a {@link NodeWarmUp}, or zero for none
 */
public record NodeSettings(
    String name,
    NodeKind kind,
    Map<Listener, InetSocketAddress> addresses,
    NodeMemoryBudget memory,
    OptionalLong capacityItems,
    int cores,
    PinningPolicy pinning,
    boolean coreRebalancing,
    Path dataDirectory,
    @Nullable Invalidation snapshotScheme,
    MutualTls tls,
    Duration maxWarmUp) {

  InetSocketAddress addressOf(Listener listener) {
    return requireNonNull(addresses.get(listener), listener.flag());
  }
}
