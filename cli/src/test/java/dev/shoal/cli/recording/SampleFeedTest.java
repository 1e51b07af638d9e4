package dev.shoal.cli.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import dev.shoal.cli.console.CommandFailure;
import dev.shoal.fleet.v1.Samples;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class SampleFeedTest {
  @Test
  void anAnalyzerWithoutALeaderIsAskedAgainUntilTheTimeout()
      throws IOException, InterruptedException {
    List<String> queries = new CopyOnWriteArrayList<>();
    HttpServer analyzer =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    analyzer.createContext(
        "/dashboard/samples",
        exchange -> {
          queries.add(exchange.getRequestURI().getQuery());
          byte[] body = Samples.newBuilder().setCursor(queries.size()).build().toByteArray();
          exchange.sendResponseHeaders(queries.size() % 2 == 0 ? 503 : 200, body.length);
          exchange.getResponseBody().write(body);
          exchange.close();
        });
    analyzer.start();
    try {
      String address = "localhost:" + analyzer.getAddress().getPort();
      SampleFeed feed = new SampleFeed(address, Duration.ofMinutes(1));

      assertThat(feed.next().getCursor()).isEqualTo(1);
      assertThat(feed.next().getCursor()).isEqualTo(3);
      assertThat(queries).containsExactly("cursor=0", "cursor=1", "cursor=1");
      assertThatThrownBy(new SampleFeed(address, Duration.ZERO)::next)
          .isInstanceOf(CommandFailure.class)
          .hasMessageContaining("does not answer");
    } finally {
      analyzer.stop(0);
    }
  }
}
