package dev.shoal.sidecar;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.fleet.v1.HttpRules;
import dev.shoal.fleet.v1.RequestTypeRule;
import dev.shoal.protocol.routing.PlanTable;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.time.Duration;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What one sidecar does to HTTP/1.1 messages on their way to and from one application. */
@ParameterizedClass
@ValueSource(booleans = {false, true})
class ProxyTest {
  @Parameter boolean decoded;

  @RegisterExtension final SidecarHarness harness = new SidecarHarness();

  private SidecarHarness.Application application;
  private FakeNode node;
  private SidecarServer sidecar;
  private RawConnection client;

  @BeforeEach
  void start() throws IOException {
    application = harness.application();
    node = harness.node("a");
    HttpRules rules =
        HttpRules.newBuilder()
            .setRequestTypeHeader("x-operation")
            .addIgnoredParameters("sid*")
            .addRequestTypes(RequestTypeRule.newBuilder().setPathPrefix("/me").setCookie("id"))
            .addRequestTypes(RequestTypeRule.newBuilder().setPathPrefix("/me").setHeader("X-User"))
            .addRequestTypes(
                RequestTypeRule.newBuilder().setPathPrefix("/me").setQueryParameter("token"))
            .build();
    node.publish(SampleFleets.view(1).toBuilder().setHttpRules(rules).build(), PlanTable.NONE);
    sidecar =
        harness.sidecar(
            "--http-port 0 --node %s --application %s"
                .formatted(node.address(), application.address()));
    SidecarHarness.awaitAdmin(sidecar, "/", "view: 1");
    client = harness.client(sidecar, decoded);
  }

  @Test
  @Tag("P8")
  void aParameterThatTheViewIgnoresIsNoPartOfTheType() throws IOException {
    client.send("GET /cart?sid2=9&step=1 HTTP/1.1\nHost: h\n\n");

    assertThat(harness.accept(application).head())
        .contains("GET /cart?sid2=9&step=1 ", "x-shoal-request: /cart?step=1\n");
  }

  @Test
  void aCookieInAnyCookieFieldNamesTheTypeAndIsPassedOnUntouched() throws IOException {
    client.send("GET /me HTTP/1.1\nHost: h\nCookie: a=1\nCOOKIE: b=2; id=\"abc\"\n\n");

    assertThat(harness.accept(application).head())
        .contains(
            "b=2; id=\"abc\"\n",
            "x-shoal-request: cookie:id=#ba7816bf8f01cfea\n",
            "shoal.request=cookie%3Aid%3D%23ba7816bf8f01cfea\n");
  }

  @Test
  void aRuleFindsItsHeaderInAnyCase() throws IOException {
    client.send("GET /me HTTP/1.1\nHost: h\nx-USER:  abc \n\n");

    assertThat(harness.accept(application).head())
        .contains("x-shoal-request: header:x-user=#ba7816bf8f01cfea\n");
  }

  @Test
  void theRoutePageShowsOnlyTheHashOfASecret() throws IOException {
    assertThat(SidecarHarness.admin(sidecar, "/route?url=/other?token=abc"))
        .contains("request type: /other?token=#ba7816bf8f01cfea\n")
        .doesNotContain("abc");
  }

  @Test
  void theAccessLogShowsOnlyTheHashOfASecret() throws IOException {
    PrintStream original = System.out;
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    SidecarServer logging;
    System.setOut(new PrintStream(log, true, UTF_8));
    try {
      logging =
          harness.sidecar(
              "--http-port 0 --access-log --node %s --application %s"
                  .formatted(node.address(), application.address()));
    } finally {
      System.setOut(original);
    }
    SidecarHarness.awaitAdmin(logging, "/", "view: 1");

    harness.client(logging, decoded).send("GET /me?token=abc&page=2 HTTP/1.1\nHost: h\n\n");
    RawConnection upstream = harness.accept(application);
    assertThat(upstream.head()).startsWith("GET /me?token=abc&page=2 ");
    upstream.send("HTTP/1.1 204 No Content\n\n");

    Awaitility.await().until(() -> log.toString(UTF_8).contains("attempts"));
    assertThat(log.toString(UTF_8))
        .contains("\"url\":\"/me?token=#ba7816bf8f01cfea&page=2\"")
        .doesNotContain("abc");
  }

  @Test
  void connectionsOverTheCapAreClosedEvenIfTheOthersAreSilent() throws IOException {
    SidecarServer capped =
        harness.sidecar(
            "--http-port 0 --max-connections 2 --node %s --application %s"
                .formatted(harness.node("b").address(), application.address()));
    RawConnection silent = harness.client(capped);
    RawConnection second = harness.client(capped);

    assertThat(harness.client(capped).rest()).isEmpty();
    assertThat(second.send("CONNECT h:1 HTTP/1.1\n\n").rest()).startsWith("HTTP/1.1 405");
    silent.close();
    Awaitility.await()
        .atMost(Duration.ofMillis(RawConnection.TIMEOUT_MILLIS))
        .ignoreExceptions()
        .until(
            () -> harness.client(capped).send("CONNECT h:1 HTTP/1.1\n\n").rest().contains(" 405 "));
  }

  @Test
  @Tag("P1")
  void hopByHopHeadersAreStrippedBothWays() throws IOException {
    client.send(
        """
        GET / HTTP/1.1
        Host: shop.test
        Connection: keep-alive, X-Hop
        X-Hop: 1
        Keep-Alive: timeout=5
        Proxy-Authorization: secret
        TE: gzip
        traceparent: 00-1-2-01

        """);
    RawConnection upstream = harness.accept(application);
    assertThat(upstream.head().lines())
        .containsExactlyInAnyOrder(
            "GET / HTTP/1.1",
            "Host: shop.test",
            "traceparent: 00-1-2-01",
            "x-forwarded-for: 127.0.0.1",
            "x-forwarded-proto: http",
            "baggage: shoal.request=%2F",
            "x-shoal-request: /",
            "");

    upstream.send(
        """
        HTTP/1.1 200 OK
        Connection: X-Back
        X-Back: 1
        Keep-Alive: timeout=5
        Set-Cookie: a=1
        Set-Cookie: b=2
        Content-Length: 0

        """);
    assertThat(client.head().lines())
        .containsExactly(
            "HTTP/1.1 200 OK", "Set-Cookie: a=1", "Set-Cookie: b=2", "Content-Length: 0", "");
  }

  @Test
  @Tag("P2")
  void aClientThatLeavesMidBodyCancelsTheUpstreamCall() throws IOException {
    client.send("POST / HTTP/1.1\nHost: h\nTransfer-Encoding: chunked\n\n4\nhalf\n");
    RawConnection upstream = harness.accept(application);
    upstream.readThrough("half\n");

    client.close();

    assertThat(upstream.rest()).isEmpty();
    SidecarHarness.awaitAdmin(sidecar, "/route?url=/", " 0 in flight");
  }

  @Test
  @Tag("P2")
  void aClientThatLeavesMidResponseCancelsTheUpstreamCall() throws IOException {
    client.send("GET /events HTTP/1.1\nHost: h\n\n");
    RawConnection upstream = harness.accept(application);
    upstream.head();
    upstream.send("HTTP/1.1 200 OK\nTransfer-Encoding: chunked\n\n");
    client.head();

    client.close();

    assertThat(upstream.rest()).isEmpty();
  }

  @Test
  void aResponseThatBreaksOffIsNotPassedOffAsWhole() throws IOException {
    client.send("GET / HTTP/1.1\nHost: h\n\n");
    RawConnection upstream = harness.accept(application);
    upstream.head();
    upstream.send("HTTP/1.1 200 OK\nTransfer-Encoding: chunked\n\n4\nhalf\n");
    client.readThrough("half\n");

    upstream.close();

    assertThat(client.rest()).isEmpty();
  }

  @Tag("P7")
  @ParameterizedTest
  @ValueSource(
      strings = {
        "Content-Length: 5\nTransfer-Encoding: chunked",
        "Transfer-Encoding: chunked\nContent-Length: 5",
        "Content-Length: 5\nContent-Length: 6",
        "Transfer-Encoding: gzip"
      })
  void aRequestWhoseEndIsAmbiguousIsRefused(String framing) throws IOException {
    client.send("POST / HTTP/1.1\nHost: h\n" + framing + "\n\n0\n\nGET /hidden HTTP/1.1\n\n");
    assertThat(client.rest()).containsOnlyOnce("HTTP/1.1 ").contains(" 400 ");

    harness.client(sidecar, decoded).send("GET /next HTTP/1.1\nHost: h\n\n");
    assertThat(harness.accept(application).head()).startsWith("GET /next ");
  }

  @Test
  @Tag("P7")
  void forgedShoalHeadersAreReplaced() throws IOException {
    client.send(
        """
        GET /real HTTP/1.1
        Host: h
        X-Shoal-Request: /forged
        x-shoal-other: forged
        baggage: user=7, shoal.request = forged;p=1
        X-Forwarded-For: 192.0.2.1

        """);

    assertThat(harness.accept(application).head())
        .doesNotContain("forged")
        .contains("x-shoal-request: /real\n", "baggage: user=7,shoal.request=%2Freal\n")
        .contains("x-forwarded-for: 192.0.2.1, 127.0.0.1\n");
  }

  @Test
  @Tag("P8")
  void theUrlIsPassedOnUntouched() throws IOException {
    client.send("GET /%69tem//../7?b=2&utm_source=x&a=%7e HTTP/1.1\nHost: h\n\n");

    assertThat(harness.accept(application).head())
        .startsWith("GET /%69tem//../7?b=2&utm_source=x&a=%7e HTTP/1.1\n")
        .contains("x-shoal-request: /item//../7?a=~&b=2\n");
  }

  @Test
  void aChosenHeaderNamesTheRequestType() throws IOException {
    client.send("GET /graphql HTTP/1.1\nHost: h\nX-Operation: Inbox\n\n");

    assertThat(harness.accept(application).head()).contains("x-shoal-request: Inbox\n");
  }

  @Test
  void answersWithoutBodiesAndWithTrailersKeepBothConnectionsInStep() throws IOException {
    client.send("HEAD / HTTP/1.1\nHost: h\n\n");
    RawConnection upstream = harness.accept(application);
    upstream.head();
    upstream.send("HTTP/1.1 200 OK\nContent-Length: 9\n\n");
    assertThat(client.head()).contains("Content-Length: 9");

    client.send("GET / HTTP/1.1\nHost: h\n\n");
    upstream.head();
    upstream.send("HTTP/1.1 304 Not Modified\nETag: x\n\n");
    assertThat(client.head()).isEqualTo("HTTP/1.1 304 Not Modified\nETag: x\n\n");

    client.send("GET / HTTP/1.1\nHost: h\n\n");
    upstream.head();
    upstream.send("HTTP/1.1 103 Early Hints\nLink: </a.css>\n\n");
    upstream.send("HTTP/1.1 200 OK\nTransfer-Encoding: chunked\n\n2\nok\n0\nsum: 1\n\n");
    assertThat(client.head()).startsWith("HTTP/1.1 200 OK");
    assertThat(client.head()).isEqualTo("2\nok\n0\nsum: 1\n\n");
  }

  @Test
  void anHttp10ClientGetsAnUnsizedBodyEndedByClosing() throws IOException {
    client.send("GET / HTTP/1.0\nConnection: keep-alive\n\n");
    RawConnection upstream = harness.accept(application);
    upstream.head();
    upstream.send("HTTP/1.1 200 OK\nTransfer-Encoding: chunked\n\n2\nok\n0\n\n");

    assertThat(client.rest()).endsWith("\n\nok");
  }

  @Test
  void aWebSocketBecomesATunnel() throws IOException {
    client.send(
        """
        GET /chat HTTP/1.1
        Host: h
        Connection: keep-alive, Upgrade
        Upgrade: websocket
        Sec-WebSocket-Key: abc

        """);
    RawConnection upstream = harness.accept(application);
    assertThat(upstream.head()).contains("upgrade: websocket", "Sec-WebSocket-Key: abc");
    upstream.send(
        """
        HTTP/1.1 101 Switching Protocols
        Connection: Upgrade
        Upgrade: websocket
        Sec-WebSocket-Accept: xyz

        hello
        """);
    assertThat(client.head()).contains(" 101 ", "upgrade: websocket", "Sec-WebSocket-Accept: xyz");
    assertThat(client.readThrough("\n")).isEqualTo("hello\n");

    client.send("bye").close();

    assertThat(upstream.rest()).isEqualTo("bye");
    SidecarHarness.awaitAdmin(sidecar, "/route?url=/", " 0 in flight");
  }

  @Test
  void aRefusedWebSocketIsAnOrdinaryAnswer() throws IOException {
    client.send("GET /chat HTTP/1.1\nHost: h\nConnection: Upgrade\nUpgrade: websocket\n\n");
    RawConnection upstream = harness.accept(application);
    upstream.head();
    upstream.send("HTTP/1.1 403 Forbidden\nContent-Length: 2\n\nno");

    assertThat(client.readThrough("\n\nno")).startsWith("HTTP/1.1 403");
    assertThat(upstream.rest()).isEmpty();
  }
}
