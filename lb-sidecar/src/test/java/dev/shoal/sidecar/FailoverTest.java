package dev.shoal.sidecar;

import static dev.shoal.sidecar.SampleFleets.member;
import static dev.shoal.sidecar.SampleFleets.view;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.PlanTable;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** A request is routed to another pod, through that pod's sidecar, and something fails. */
@ParameterizedClass
@ValueSource(booleans = {false, true})
class FailoverTest {
  @Parameter boolean decoded;

  private static final String GET = "GET /page HTTP/1.1\nHost: h\n\n";
  private static final String POST = "POST /page HTTP/1.1\nHost: h\nContent-Length: 3\n\nbid";
  private static final String OK = "HTTP/1.1 200 OK\nContent-Length: 0\n\n";

  @RegisterExtension final SidecarHarness harness = new SidecarHarness();

  private FakeNode node;
  private SidecarHarness.Application first;
  private SidecarHarness.Application second;
  private SidecarServer peer;

  @BeforeEach
  void start() throws IOException {
    node = harness.node("a");
    first = harness.application();
    second = harness.application();
    peer =
        harness.sidecar(
            "--peer-port 0 --node " + node.address() + " --application " + first.address());
    node.publish(
        view(
            1,
            member("a", node.address(), "127.0.0.1:" + peer.port("--peer-port")),
            member("b", node.address(), second.address())),
        PlanTable.builder(1, List.of("a", "b"))
            .route(WireHashes.ofRequestType("/page"), new int[] {0, 1}, 1)
            .route(WireHashes.ofRequestType("POST /page"), new int[] {0, 1}, 1)
            .build());
  }

  @Test
  void thePeerAddsNothingToWhatTheFirstSidecarSaid() throws IOException {
    harness.client(sidecar(""), decoded).send(GET);

    assertThat(harness.accept(first).head())
        .contains("x-shoal-request: /page\n", "x-forwarded-for: 127.0.0.1\n")
        .containsOnlyOnce("shoal.request=");
  }

  @Test
  void aGetThatFailsAfterItWasSentIsRetriedElsewhere() throws IOException {
    RawConnection client = harness.client(sidecar(""), decoded).send(GET);
    try (RawConnection dying = harness.accept(first)) {
      dying.head();
    }

    assertAnswersThrough(second, "\n\n", client);
  }

  @Test
  @Tag("P6")
  void aPostThatFailsAfterItWasSentIsNotRetried() throws IOException {
    RawConnection client = harness.client(sidecar(""), decoded).send(POST);
    try (RawConnection dying = harness.accept(first)) {
      dying.readThrough("bid");
    }

    assertThat(client.head()).startsWith("HTTP/1.1 502").doesNotContain("x-shoal");
  }

  @Test
  void aPostThatNeverReachedTheApplicationGoesElsewhereWithItsBody() throws IOException {
    first.listener().close();

    assertAnswersThrough(second, "\n\nbid", harness.client(sidecar(""), decoded).send(POST));
  }

  @Test
  void aPostForAPodThatIsGoneGoesElsewhere() throws IOException {
    peer.close();

    assertAnswersThrough(second, "\n\nbid", harness.client(sidecar(""), decoded).send(POST));
  }

  @Test
  @Tag("P5")
  void whenEveryUpstreamTimesOutTheClientIsToldSo() throws IOException {
    RawConnection client = harness.client(sidecar(" --response-timeout 1"), decoded).send(GET);

    assertThat(client.head()).startsWith("HTTP/1.1 504");
    assertThat(harness.accept(first).rest()).startsWith("GET /page");
    assertThat(harness.accept(second).rest()).startsWith("GET /page");
  }

  @Test
  void anApplicationsOwnErrorIsPassedOnAndCannotAskForARetry() throws IOException {
    RawConnection client = harness.client(sidecar(""), decoded).send(POST);
    RawConnection upstream = harness.accept(first);
    upstream.readThrough("bid");
    upstream.send("HTTP/1.1 503 Busy\nx-shoal-unreached: true\nContent-Length: 4\n\nbusy");

    assertThat(client.readThrough("busy")).startsWith("HTTP/1.1 503");
  }

  @Test
  void aDrainingSidecarFinishesItsRequestsAndAsksClientsToLeave() throws IOException {
    SidecarServer sidecar = sidecar(" --drain-timeout 60");
    RawConnection client = harness.client(sidecar, decoded).send(GET);
    RawConnection upstream = harness.accept(first);
    upstream.head();

    CompletableFuture<Void> stopped = CompletableFuture.runAsync(sidecar::close);
    SidecarHarness.awaitAdmin(sidecar, "/readyz", " 503 ");
    upstream.send(OK);

    assertThat(client.rest()).contains("200 OK", "connection: close");
    stopped.join();
  }

  @Test
  void theAdminPageSaysWhereAUrlGoesAndWhy() throws IOException {
    SidecarServer sidecar = sidecar("");

    assertThat(SidecarHarness.admin(sidecar, "/route?url=http://shop.test/page?utm_source=x"))
        .containsSubsequence("request type: /page\n", "plan 1 routes it to a\n", "  a ", "  b ");
    assertThat(SidecarHarness.admin(sidecar, "/route?url=/other")).contains("no route for it");
    assertThat(SidecarHarness.admin(sidecar, "/route?url=%zz")).contains(" 400 ");
  }

  private SidecarServer sidecar(String moreFlags) throws IOException {
    SidecarServer sidecar = harness.sidecar("--http-port 0 --node " + node.address() + moreFlags);
    SidecarHarness.awaitAdmin(sidecar, "/", "plan: 1,");
    return sidecar;
  }

  private void assertAnswersThrough(
      SidecarHarness.Application application, String ending, RawConnection client)
      throws IOException {
    RawConnection upstream = harness.accept(application);
    upstream.readThrough(ending);
    upstream.send(OK);
    assertThat(client.head()).startsWith("HTTP/1.1 200");
  }
}
