package dev.shoal.bench.social;

import dev.shoal.bench.testbed.NamespacedHost;
import dev.shoal.client.Codec;
import dev.shoal.client.Shoal;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/** Many callers, spread over the nodes, that ask for one missing object at the same moment. */
public final class ThunderingHerd implements AutoCloseable {
  private final SocialDatabase database = new SocialDatabase();
  private final List<Shoal> clients;

  public ThunderingHerd(List<NamespacedHost> hosts) throws SQLException {
    database.createTables();
    clients =
        hosts.stream()
            .map(host -> Shoal.builder().address(host.clientAddress()).connect())
            .toList();
  }

  /**
   * Has all the callers read one member at once, and returns how many of them went to the database.
   */
  public int stampede(long member, int callers) {
    AtomicInteger loads = new AtomicInteger();
    CyclicBarrier together = new CyclicBarrier(callers);
    List<Future<Integer>> reads;
    try (var threads = Executors.newVirtualThreadPerTaskExecutor()) {
      reads =
          IntStream.range(0, callers)
              .mapToObj(caller ->
                  threads.submit(() -> {
                    together.await();
                    return read(clients.get(caller % clients.size()), member, loads);
                  }))
              .toList();
    }
    if (reads.stream().anyMatch(read -> read.resultNow() != 1)) {
      throw new IllegalStateException("a caller did not get the object");
    }
    return loads.get();
  }

  @Override
  public void close() throws SQLException {
    clients.forEach(Shoal::close);
    database.close();
  }

  private int read(Shoal shoal, long member, AtomicInteger loads) throws SQLException {
    return shoal
        .cache("herd", Codec.longs(), VersionedRow.CODEC)
        .getAll(
            List.of(member),
            missing -> {
              loads.incrementAndGet();
              return database.load(VersionedRow.Kind.PROFILE, missing);
            })
        .size();
  }
}
