package dev.shoal.analyzer.server;

import dev.shoal.analyzer.grid.HazelcastGrid;
import dev.shoal.analyzer.grid.HazelcastGridSettings;
import dev.shoal.analyzer.sampling.AnalyzerBounds;
import dev.shoal.protocol.routing.PlanTransfer;
import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.runtime.metrics.PrometheusMetrics;
import dev.shoal.runtime.tls.MutualTls;
import io.grpc.Server;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** One running analyzer: a member of the Hazelcast cluster, and a gRPC server. */
final class AnalyzerReplica implements AutoCloseable {
  /**
   * The threads that serve gRPC calls. Their queue needs no bound, because each caller has only one
   * call under way at a time.
   */
  private static final int THREADS = 4;

  private final HazelcastGrid grid;
  private final AnalyzerService service;
  private final ExecutorService calls = Executors.newFixedThreadPool(THREADS);
  private final Server server;

  private AnalyzerReplica(
      HazelcastGrid grid, InetSocketAddress address, MutualTls tls, AnalyzerBounds bounds) {
    this.grid = grid;
    service = new AnalyzerService(grid, tls, bounds);
    server =
        GrpcTransport.server(address, tls)
            .executor(calls)
            .addService(service)
            .addService(PlanTransfer.relay(service::plan))
            .build();
  }

  static AnalyzerReplica start(HazelcastGridSettings settings, int grpcPort, MutualTls tls)
      throws IOException {
    InetSocketAddress address = new InetSocketAddress(settings.listen(), grpcPort);
    AnalyzerBounds bounds = AnalyzerBounds.ofHeap(Runtime.getRuntime().maxMemory());
    AnalyzerReplica replica =
        new AnalyzerReplica(HazelcastGrid.join(settings, grpcPort, bounds), address, tls, bounds);
    try {
      replica.server.start();
    } catch (IOException e) {
      replica.close();
      throw e;
    }
    return replica;
  }

  PrometheusMetrics metrics() {
    return AnalyzerMetrics.of(grid, service);
  }

  AnalyzerService service() {
    return service;
  }

  boolean isRunning() {
    return !server.isShutdown() && grid.isRunning();
  }

  @Override
  public void close() {
    server.shutdownNow();
    calls.shutdownNow();
    service.close();
    grid.close();
  }
}
