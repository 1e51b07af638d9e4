package dev.shoal.auction;

import dev.shoal.auction.catalog.AuctionDatabase;
import dev.shoal.auction.catalog.Catalog;
import dev.shoal.auction.site.SiteServer;
import dev.shoal.client.Shoal;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Serves the site until the process is told to stop. */
@Command(name = "serve", sortOptions = false, description = "Serves the site.")
final class ServeCommand implements Callable<Integer> {
  private static final Duration QUIET_PERIOD = Duration.ofSeconds(1);
  private static final Duration DRAIN_TIMEOUT = Duration.ofSeconds(15);

  @Spec CommandSpec spec;

  @Option(
      names = "--listen",
      paramLabel = "HOST",
      defaultValue = "127.0.0.1",
      description = "Where to bind (default: ${DEFAULT-VALUE}).")
  InetAddress listen;

  @Option(
      names = "--port",
      paramLabel = "PORT",
      defaultValue = "8080",
      description = "Repeat it to stand for several replicas on one database (default: 8080).")
  List<Integer> ports;

  @Option(
      names = "--cache",
      paramLabel = "HOST:PORT",
      description = "The cache, once for each --port (default: SHOAL_ADDRESS or localhost:7400).")
  List<String> caches = new ArrayList<>();

  @Option(
      names = "--jdbc-url",
      paramLabel = "URL",
      defaultValue = "${env:AUCTION_JDBC_URL}",
      description = "A PostgreSQL database (default: AUCTION_JDBC_URL, or an embedded database).")
  @Nullable String jdbcUrl;

  @Override
  public Integer call() throws InterruptedException {
    if (!caches.isEmpty() && caches.size() != ports.size()) {
      throw new ParameterException(spec.commandLine(), "Give --cache once for each --port.");
    }
    List<Shoal> clients = connect();
    List<SiteServer> sites = new ArrayList<>();
    try {
      AuctionDatabase database =
          AuctionDatabase.open(jdbcUrl == null ? AuctionDatabase.embeddedUrl() : jdbcUrl);
      for (int i = 0; i < ports.size(); i++) {
        Catalog catalog = Catalog.cachedIn(clients.get(i), database);
        sites.add(SiteServer.start(new InetSocketAddress(listen, ports.get(i)), catalog));
      }
    } catch (SQLException failure) {
      return fail(
          "Cannot use the database: %s. Check --jdbc-url, such as %s"
              .formatted(failure.getMessage(), "jdbc:postgresql://HOST/DATABASE?user=NAME"));
    } catch (IOException | IllegalArgumentException failure) {
      return fail(
          "Cannot listen on port %d: %s. Choose another with --port."
              .formatted(ports.get(sites.size()), failure.getMessage()));
    }
    spec.commandLine()
        .getErr()
        .println("Serving on " + sites.stream().map(SiteServer::port).toList());
    Runtime.getRuntime().addShutdownHook(new Thread(() -> drain(sites), "drain"));
    Thread.currentThread().join();
    return ExitCode.OK;
  }

  private List<Shoal> connect() {
    try {
      return caches.isEmpty()
          ? ports.stream().map(port -> Shoal.connect()).toList()
          : caches.stream().map(cache -> Shoal.builder().address(cache).connect()).toList();
    } catch (IllegalArgumentException badAddress) {
      throw new ParameterException(spec.commandLine(), badAddress.getMessage(), badAddress);
    }
  }

  private int fail(String message) {
    spec.commandLine().getErr().println(message);
    return ExitCode.SOFTWARE;
  }

  // Keeps serving until requests have stopped, because sidecars go on sending until they hear that
  // this pod is leaving.
  private static void drain(List<SiteServer> sites) {
    long start = System.nanoTime();
    while (System.nanoTime() - start < DRAIN_TIMEOUT.toNanos()
        && sites.stream().anyMatch(site -> site.quietFor().compareTo(QUIET_PERIOD) < 0)) {
      LockSupport.parkNanos(QUIET_PERIOD.dividedBy(10).toNanos());
    }
    sites.forEach(SiteServer::close);
  }
}
