package dev.shoal.bench.faults;

import static dev.shoal.fleet.v1.Consistency.CONSISTENCY_STRONG;

import com.google.protobuf.ByteString;
import dev.shoal.bench.testbed.FaultTestbed;
import dev.shoal.bench.testbed.NamespacedHost;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.client.Safeguard;
import dev.shoal.runtime.grpc.GrpcTransport;
import io.grpc.ManagedChannel;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;

/** What the loss or the pause of one node in three costs write sessions, with fleet control up. */
record FailoverFaultRun(List<NamespacedHost> hosts, CheckReport report) {
  private static final Duration AFTER_THE_FAULT = Duration.ofSeconds(20);
  private static final Duration PAUSE = Duration.ofSeconds(3);

  /** A session that takes longer than this counts as being in trouble. */
  private static final double TROUBLE_SECONDS = 0.5;

  private static final int COPIES = 3000;

  void run() throws SQLException, InterruptedException {
    lose("is killed", NamespacedHost::kill);
    lose("drops every packet", NamespacedHost::dropAllPackets);
    lose("is frozen", host -> host.signal("STOP"));
    pause();
  }

  private void lose(String fault, Consumer<NamespacedHost> strike)
      throws SQLException, InterruptedException {
    System.out.println("failover: one node in three " + fault);
    try (FaultTestbed fleet = new FaultTestbed(hosts, 3, CONSISTENCY_STRONG);
        CounterTraffic traffic =
            new CounterTraffic(
                CounterTraffic.besideEach(fleet.wanted()),
                /* inNodesPod= */ true,
                Safeguard.leases())) {
      long struckNanos = System.nanoTime();
      strike.accept(hosts.getFirst());
      Thread.sleep(AFTER_THE_FAULT);
      List<CounterTraffic.TimedSession> sessions = traffic.stop(struckNanos);
      hosts.getFirst().kill();
      traffic.checkReadsAndWrites(sessions, report);
      double troubleSeconds =
          sessions.stream()
              .filter(session -> session.seconds() > TROUBLE_SECONDS)
              .mapToDouble(session -> (session.endNanos() - struckNanos) / 1e9)
              .max()
              .orElse(0);
      report.check(
          troubleSeconds <= 6,
          "the last slow session ended %.1f s after the fault",
          troubleSeconds);
    }
  }

  private void pause() throws SQLException, InterruptedException {
    System.out.println("failover: one node in three pauses for 3 s");
    try (FaultTestbed fleet = new FaultTestbed(hosts, 3, CONSISTENCY_STRONG);
        CounterTraffic traffic =
            new CounterTraffic(
                CounterTraffic.besideEach(fleet.wanted()),
                /* inNodesPod= */ true,
                Safeguard.leases())) {
      List<NamespacedHost> others = fleet.wanted().subList(1, 3);
      others.forEach(host -> call(host, cache -> cache.set(copiesFor(host))));
      long struckNanos = System.nanoTime();
      hosts.getFirst().signal("STOP");
      Thread.sleep(PAUSE);
      hosts.getFirst().signal("CONT");
      Thread.sleep(PAUSE);
      traffic.checkReadsAndWrites(traffic.stop(struckNanos), report);
      for (NamespacedHost host : others) {
        GetRequest.Builder get = GetRequest.newBuilder();
        copiesFor(host).getEntriesList().forEach(entry -> get.addKeys(entry.getKey()));
        long kept =
            call(host, cache -> cache.get(get.build())).getResultsList().stream()
                .filter(result -> result.getOutcome() == Outcome.OUTCOME_LOCAL)
                .count();
        report.check(
            kept >= 0.95 * COPIES,
            "%s kept %,d of %,d copies that nobody wrote",
            host.name(),
            kept,
            COPIES);
      }
    }
  }

  private static SetRequest copiesFor(NamespacedHost host) {
    SetRequest.Builder set = SetRequest.newBuilder();
    for (int i = 0; i < COPIES; i++) {
      set.addEntriesBuilder().setKey(ByteString.copyFromUtf8(host.name() + ":" + i));
    }
    return set.build();
  }

  private static <T> T call(NamespacedHost host, Function<CacheGrpc.CacheBlockingStub, T> call) {
    ManagedChannel channel = GrpcTransport.channel(host.clientAddress()).build();
    try {
      return call.apply(
          CacheGrpc.newBlockingStub(channel).withDeadlineAfter(Duration.ofSeconds(30)));
    } finally {
      channel.shutdownNow();
    }
  }
}
