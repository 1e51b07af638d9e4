package dev.shoal.sidecar;

import static dev.shoal.sidecar.SampleFleets.member;
import static dev.shoal.sidecar.SampleFleets.view;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.shoal.fleet.v1.HttpRules;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class HealthChecksTest {
  @RegisterExtension final SidecarHarness harness = new SidecarHarness();

  @Test
  void anApplicationThatFailsItsHealthCheckIsPassedOverUntilItPasses() throws IOException {
    AtomicInteger health = new AtomicInteger(500);
    FakeNode node = harness.node("a");
    node.publish(
        view(
                1,
                member("a", node.address(), named("a", health)),
                member("b", node.address(), named("b", new AtomicInteger(200))))
            .toBuilder()
            .setHttpRules(HttpRules.newBuilder().setHealthCheckPath("/healthz"))
            .build(),
        SampleFleets.plan(1, "/page", "a", "b"));
    SidecarServer sidecar = harness.sidecar("--http-port 0 --node " + node.address());
    SidecarHarness.awaitAdmin(sidecar, "/", "plan: 1,");

    SidecarHarness.awaitAdmin(sidecar, "/route?url=/page", ", ejected");
    assertBothPathsReach("b", sidecar);

    health.set(200);
    SidecarHarness.awaitAdmin(sidecar, "/route?url=/page", "in flight\n  b ");
    assertBothPathsReach("a", sidecar);
  }

  private void assertBothPathsReach(String member, SidecarServer sidecar) throws IOException {
    for (boolean decoded : List.of(false, true)) {
      assertThat(harness.client(sidecar, decoded).send("GET /page HTTP/1.1\nHost: h\n\n").head())
          .contains("Member: " + member);
    }
  }

  /** Starts an application that says its name, and returns its address. */
  private String named(String name, AtomicInteger health) throws IOException {
    var server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    server.createContext(
        "/",
        exchange -> {
          boolean check = exchange.getRequestURI().getPath().equals("/healthz");
          exchange.getResponseHeaders().set("Member", name);
          exchange.sendResponseHeaders(check ? health.get() : 200, -1);
          exchange.close();
        });
    server.start();
    harness.<AutoCloseable>own(() -> server.stop(0));
    return "127.0.0.1:" + server.getAddress().getPort();
  }
}
