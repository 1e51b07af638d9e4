package dev.shoal.bench.speed;

import dev.shoal.fleet.v1.AnalyzerGrpc;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.Tracking;
import dev.shoal.runtime.grpc.GrpcTransport;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Takes a node's reports in the analyzer's place, so that a benchmark can turn the node's sampling
 * on and off.
 */
final class ReportSink extends AnalyzerGrpc.AnalyzerImplBase implements AutoCloseable {
  private final io.grpc.Server server;
  private final AtomicLong reports = new AtomicLong();
  private final AtomicLong sampledTypes = new AtomicLong();
  private volatile boolean sampling;

  ReportSink() throws IOException {
    InetSocketAddress anyPort = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    server = GrpcTransport.server(anyPort).addService(this).build().start();
  }

  String address() {
    return GrpcTransport.address("127.0.0.1", server.getPort());
  }

  /** Turns sampling on or off, and returns once the node has been told. */
  void setSampling(boolean on) {
    sampling = on;
    long before = reports.get();
    ServerProcess.await("a report", () -> reports.get() > before);
  }

  long sampledTypes() {
    return sampledTypes.get();
  }

  @Override
  public void report(NodeReport report, StreamObserver<Tracking> response) {
    sampledTypes.addAndGet(report.getRequestsCount());
    response.onNext(Tracking.newBuilder().setFine(sampling).build());
    response.onCompleted();
    reports.incrementAndGet();
  }

  @Override
  public void close() {
    server.shutdownNow();
  }
}
