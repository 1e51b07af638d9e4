package dev.shoal.bench.speed;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import net.rubyeye.xmemcached.XMemcachedClient;
import net.spy.memcached.CASResponse;
import net.spy.memcached.MemcachedClient;
import org.jspecify.annotations.Nullable;

/** Checks that memcached's own tools and Java clients work unchanged, on a node and a sidecar. */
final class StockClientChecks {
  private StockClientChecks() {}

  /** Runs the checks, which empty the cache. */
  static void check(SingleNodeFleet node) throws Exception {
    try (ServerProcess sidecar = node.startSidecar()) {
      for (ServerProcess server : List.of(node.server, sidecar)) {
        spymemcached(server);
        xmemcached(server);
        String address = "127.0.0.1:" + server.port();
        expect("memccapable -a -t 30 -h 127.0.0.1 -p " + server.port(), "All tests passed");
        expect(
            "memcaslap -T 1 -c 8 -x 20000 -v 1 -s " + address, "verify_failed: 0", "get_misses: 0");
        System.err.println(
            "spymemcached, xmemcached, memccapable and memcaslap pass on " + server.name());
      }
    }
  }

  private static void spymemcached(ServerProcess server) throws Exception {
    MemcachedClient client = new MemcachedClient(server.address());
    try {
      ServerProcess.await(
          server.name() + " to serve", () -> client.set("spy", 0, "7").getStatus().isSuccess());
      equal(9L, client.incr("spy", 2));
      equal(false, client.add("spy", 0, "x").get());
      equal(
          CASResponse.OK, client.cas("spy", client.gets("spy").getCas(), List.of("an", "object")));
      equal(Map.of("spy", List.of("an", "object")), client.getBulk("spy", "absent"));
      equal(true, client.touch("spy", 100).get());
      equal(true, client.delete("spy").get());
      equal(null, client.get("spy"));
    } finally {
      client.shutdown();
    }
  }

  private static void xmemcached(ServerProcess server) throws Exception {
    XMemcachedClient client = new XMemcachedClient(server.address());
    try {
      client.delete("x");
      equal(5L, client.incr("x", 1, 5));
      equal(true, client.append("x", "0"));
      equal(49L, client.decr("x", 1));
      equal(true, client.cas("x", 0, "y".repeat(500_000), client.gets("x").getCas()));
      equal(Map.of("x", "y".repeat(500_000)), client.get(List.of("x", "absent")));
      equal(true, client.delete("x"));
    } finally {
      client.shutdown();
    }
  }

  private static void expect(String line, String... parts) throws IOException {
    Process process = new ProcessBuilder(line.split(" ")).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (!List.of(parts).stream().allMatch(output::contains) || output.contains("ERROR")) {
      throw new IllegalStateException(line + ": " + output);
    }
  }

  private static void equal(@Nullable Object expected, @Nullable Object actual) {
    if (!Objects.equals(expected, actual)) {
      throw new IllegalStateException("a client got " + actual + " in place of " + expected);
    }
  }
}
