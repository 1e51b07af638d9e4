package dev.shoal.analyzer.server;

import dev.shoal.protocol.pod.Listener;
import io.smallrye.config.ConfigMapping;
import io.smallrye.config.WithDefault;
import java.nio.file.Path;
import java.util.Optional;

/**
 * Where the analyzer listens, and how it finds its replicas. All other settings arrive in fleet
 * control's orders.
 */
@ConfigMapping(prefix = "shoal")
interface AnalyzerConfig {
  @WithDefault("127.0.0.1")
  String listen();

  @WithDefault("" + Listener.AnalyzerPorts.GRPC)
  int grpcPort();

  @WithDefault("" + Listener.AnalyzerPorts.HTTP)
  int httpPort();

  @WithDefault("" + Listener.AnalyzerPorts.HAZELCAST)
  int hazelcastPort();

  /** A headless Service that lists every replica. Without one the replica is alone. */
  Optional<String> hazelcastDns();

  /** A folder with tls.crt, tls.key and ca.crt, for mutual TLS with other pods. */
  Optional<Path> tlsDir();

  @WithDefault("shoal")
  String clusterName();
}
