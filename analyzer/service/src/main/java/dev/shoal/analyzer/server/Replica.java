package dev.shoal.analyzer.server;

import dev.shoal.analyzer.sharing.Grid;
import dev.shoal.analyzer.sharing.GridSettings;
import dev.shoal.protocol.metrics.Metrics;
import dev.shoal.protocol.routing.PlanTransfer;
import dev.shoal.protocol.transport.Grpc;
import dev.shoal.protocol.trust.Tls;
import io.grpc.Server;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** One running analyzer: a member of the grid, and a gRPC server. */
final class Replica implements AutoCloseable {
  /** Each caller has one call under way at a time, which bounds the queue. */
  private static final int THREADS = 4;

  private final Grid grid;
  private final AnalyzerService service;
  private final ExecutorService calls = Executors.newFixedThreadPool(THREADS);
  private final Server server;

  private Replica(Grid grid, InetSocketAddress address, Tls tls) {
    this.grid = grid;
    service = new AnalyzerService(grid, tls);
    server =
        Grpc.server(address, tls)
            .executor(calls)
            .addService(service)
            .addService(PlanTransfer.source(grid::plan))
            .build();
  }

  static Replica start(GridSettings settings, int grpcPort, Tls tls) throws IOException {
    InetSocketAddress address = new InetSocketAddress(settings.listen(), grpcPort);
    Replica replica = new Replica(Grid.join(settings, grpcPort), address, tls);
    try {
      replica.server.start();
    } catch (IOException e) {
      replica.close();
      throw e;
    }
    return replica;
  }

  Metrics metrics() {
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
