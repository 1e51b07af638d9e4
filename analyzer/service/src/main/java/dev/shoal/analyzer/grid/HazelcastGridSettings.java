package dev.shoal.analyzer.grid;

import com.hazelcast.config.Config;
import com.hazelcast.config.JavaSerializationFilterConfig;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.config.NetworkConfig;
import com.hazelcast.core.HazelcastException;
import com.hazelcast.core.HazelcastInstanceNotActiveException;
import com.hazelcast.core.MemberLeftException;
import com.hazelcast.instance.BuildInfoProvider;
import com.hazelcast.version.MemberVersion;
import java.io.UncheckedIOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.Collections;
import java.util.Comparator;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.stream.Stream;

/**
 * The Hazelcast configuration by which a replica finds the others. Hazelcast's open-source edition
 * has no TLS and no authentication, so every feature that is not needed is turned off, above all
 * those that deserialize objects or call other services.
 *
 * @param dnsName resolves to every replica, ready or not; without one the replica is alone
 */
public record HazelcastGridSettings(
    String clusterName, InetAddress listen, int port, Optional<String> dnsName) {

  /** The version of Hazelcast in the releases whose cluster name had no version in it. */
  private static final String UNSUFFIXED_VERSION = "5.7";

  /**
   * Returns the cluster's name for a version of Hazelcast. A member that tries to join one of
   * another minor version shuts down, which would stop a rolling update at its first pod. Under
   * different names the old and new replicas form two clusters instead.
   */
  String clusterNameFor(MemberVersion version) {
    String minor = version.getMajor() + "." + version.getMinor();
    return minor.equals(UNSUFFIXED_VERSION) ? clusterName : clusterName + "/" + minor;
  }

  Config toConfig() {
    MemberVersion version = MemberVersion.of(BuildInfoProvider.getBuildInfo().getVersion());
    Config config = new Config().setClusterName(clusterNameFor(version));
    configure(config.getNetworkConfig());
    config.getSerializationConfig().setJavaSerializationFilterConfig(onlyErrors());
    config
        .getSerializationConfig()
        .getCompactSerializationConfig()
        .setZeroConfigFilter(onlyErrors());
    config.getJetConfig().setEnabled(false);
    config.getMetricsConfig().setEnabled(false);
    config.getManagementCenterConfig().setDataAccessEnabled(false);
    return config
        .setProperty("hazelcast.phone.home.enabled", "false")
        .setProperty("hazelcast.logging.type", "jdk")
        .setProperty("hazelcast.shutdownhook.enabled", "false")
        .setProperty("hazelcast.health.monitoring.level", "OFF")
        .setProperty("hazelcast.local.localAddress", ownAddress().getHostAddress())
        .setProperty("hazelcast.socket.server.bind.any", String.valueOf(listensEverywhere()))
        .setProperty("hazelcast.prefer.ipv4.stack", "false")
        // The maps hold only some hundreds of entries, which need few partitions and threads.
        .setProperty("hazelcast.partition.count", "7")
        .setProperty("hazelcast.operation.thread.count", "1")
        .setProperty("hazelcast.operation.generic.thread.count", "1")
        .setProperty("hazelcast.operation.response.thread.count", "1")
        .setProperty("hazelcast.io.thread.count", "1")
        .setProperty("hazelcast.event.thread.count", "1")
        .setProperty("hazelcast.operation.call.timeout.millis", "5000")
        .setProperty("hazelcast.graceful.shutdown.max.wait", "10")
        .setProperty("hazelcast.heartbeat.interval.seconds", "2")
        .setProperty("hazelcast.max.no.heartbeat.seconds", "15")
        // Replicas that start together may each form a cluster of their own, and must then merge
        // soon.
        .setProperty("hazelcast.wait.seconds.before.join", "0")
        .setProperty("hazelcast.merge.first.run.delay.seconds", "5")
        .setProperty("hazelcast.merge.next.run.delay.seconds", "10");
  }

  /**
   * A deserialization filter that allows only Hazelcast's own exceptions. Those cannot be refused,
   * because Hazelcast sends them by Java serialization and retries a call when it receives one.
   */
  private static JavaSerializationFilterConfig onlyErrors() {
    JavaSerializationFilterConfig filter = new JavaSerializationFilterConfig();
    filter.setDefaultsDisabled(true).getWhitelist().addPackages("com.hazelcast.spi.exception");
    Stream.of(
            HazelcastException.class,
            HazelcastInstanceNotActiveException.class,
            MemberLeftException.class,
            MemberVersion.class,
            ExecutionException.class,
            IllegalStateException.class,
            RuntimeException.class,
            Exception.class,
            Throwable.class,
            StackTraceElement.class,
            StackTraceElement[].class,
            Collections.emptyList().getClass())
        .forEach(allowed -> filter.getWhitelist().addClasses(allowed.getName()));
    return filter;
  }

  /**
   * Whether to bind every interface. A replica that is alone does not, as nobody needs to reach it.
   */
  private boolean listensEverywhere() {
    return listen.isAnyLocalAddress() && dnsName.isPresent();
  }

  /**
   * Where the others reach this replica. Left to itself, Hazelcast may pick a link-local address.
   */
  private InetAddress ownAddress() {
    if (!listensEverywhere()) {
      return listen.isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : listen;
    }
    try {
      return NetworkInterface.networkInterfaces()
          .flatMap(NetworkInterface::inetAddresses)
          .filter(address -> !address.isLoopbackAddress() && !address.isLinkLocalAddress())
          .min(Comparator.comparing(address -> address instanceof Inet6Address))
          .orElse(InetAddress.getLoopbackAddress());
    } catch (SocketException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void configure(NetworkConfig network) {
    network.setPort(port).setPortAutoIncrement(false).setReuseAddress(true);

    JoinConfig join = network.getJoin();
    join.getMulticastConfig().setEnabled(false);
    join.getAutoDetectionConfig().setEnabled(false);
    // In this mode Hazelcast only looks the name up, and never calls the Kubernetes API.
    dnsName.ifPresent(name ->
        join.getKubernetesConfig()
            .setEnabled(true)
            .setProperty("service-dns", name)
            .setProperty("service-port", String.valueOf(port)));
  }
}
