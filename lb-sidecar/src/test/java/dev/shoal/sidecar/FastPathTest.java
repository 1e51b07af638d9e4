package dev.shoal.sidecar;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What only the copying of ordinary requests has to get right. */
class FastPathTest {
  private static final String GET = "GET / HTTP/1.1\nHost: h\n\n";

  @RegisterExtension final SidecarHarness harness = new SidecarHarness();

  private SidecarHarness.Application application;
  private RawConnection client;

  @BeforeEach
  void start() throws IOException {
    application = harness.application();
    client =
        harness.client(
            harness.sidecar(
                "--http-port 0 --node %s --application %s"
                    .formatted(harness.node("a").address(), application.address())));
  }

  @Test
  void pipelinedRequestsAreAnsweredInOrderAcrossTheChangeToVertx() throws IOException {
    client.send(
        "POST /1 HTTP/1.1\nHost: h\nContent-Length: 3\n\nbid"
            + "GET /2 HTTP/1.1\nHost: h\n\n"
            + "POST /3 HTTP/1.1\nHost: h\nTransfer-Encoding: chunked\n\n0\n\n");

    RawConnection copied = harness.accept(application);
    assertThat(copied.readThrough("bid")).startsWith("POST /1 ");
    assertThat(copied.send(answer("one")).head()).startsWith("GET /2 ");
    copied.send(answer("two"));
    RawConnection decoded = harness.accept(application);
    assertThat(decoded.head()).startsWith("POST /3 ");
    decoded.send(answer("end"));

    assertThat(client.readThrough("end")).containsSubsequence("one", "two", "end");
  }

  @Test
  void anAnswerThatEndsByClosingEndsThatWayForTheClient() throws IOException {
    client.send(GET);
    try (RawConnection upstream = harness.accept(application)) {
      upstream.head();
      upstream.send("HTTP/1.0 200 OK\n\nall");
    }

    assertThat(client.rest()).isEqualTo("HTTP/1.1 200 OK\nconnection: close\n\nall");
  }

  @Test
  @Tag("P7")
  void whatAnUpstreamSendsBeyondItsAnswerReachesNobody() throws IOException {
    client.send(GET);
    RawConnection first = harness.accept(application);
    first.head();
    first.send(answer("one") + answer("bad"));
    assertThat(first.rest()).isEmpty();

    client.send(GET);
    RawConnection second = harness.accept(application);
    second.head();
    second.send(answer("two"));

    assertThat(client.readThrough("two")).doesNotContain("bad");
  }

  @Tag("P7")
  @ParameterizedTest
  @ValueSource(
      strings = {
        "HTTP/1.1 200 OK\nContent-Length: 1\nTransfer-Encoding: chunked",
        "HTTP/1.1 200 OK\nContent-Length: 1\nContent-Length: 2",
        "HTTP/1.1 101 Switching Protocols",
        "SSH-2.0"
      })
  void anAnswerWhoseEndIsAmbiguousIsABadGateway(String head) throws IOException {
    client.send(GET);
    RawConnection upstream = harness.accept(application);
    upstream.head();
    upstream.send(head + "\n\n");

    assertThat(client.head()).startsWith("HTTP/1.1 502");
  }

  private static String answer(String threeLetters) {
    return "HTTP/1.1 200 OK\nContent-Length: 3\n\n" + threeLetters;
  }
}
