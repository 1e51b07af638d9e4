package dev.shoal.node.server;

import static dev.shoal.node.server.LoopbackFleet.lines;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One node with eight loops. */
class CoresTest {
  private static final int LOOPS = 8;
  private static final String OPERATIONS = "shoal_node_loop_operations_total";
  private static LoopbackFleet fleet;

  private final List<Socket> sockets = new ArrayList<>();

  @BeforeAll
  static void start(@TempDir Path directory) throws IOException {
    fleet = new LoopbackFleet(1, LOOPS, directory);
  }

  @AfterAll
  static void stop() {
    fleet.close();
  }

  @AfterEach
  void disconnect() throws IOException {
    for (Socket socket : sockets) {
      socket.close();
    }
  }

  @Test
  void oneKeyThatTakesHalfTheReadsLeavesTheLoopsEven() throws IOException {
    for (int key = 100; key < 200; key++) {
      fleet.talk(0, "set k" + key + " 0 0 1", "v");
    }
    connect(LOOPS);
    SplittableRandom random = new SplittableRandom(1);
    double[] before = fleet.metric(0, OPERATIONS);

    for (int call = 0; call < 200 * LOOPS; call++) {
      StringBuilder get = new StringBuilder("get");
      StringBuilder reply = new StringBuilder();
      for (int i = 0; i < 200; i++) {
        int key = random.nextBoolean() ? 100 : random.nextInt(101, 200);
        get.append(" k").append(key);
        reply.append(lines("VALUE k" + key + " 0 1", "v"));
      }
      exchange(sockets.get(call % LOOPS), lines(get.toString()), reply + lines("END"));
    }

    double[] done = fleet.metric(0, OPERATIONS);
    Arrays.setAll(done, loop -> done[loop] - before[loop]);
    Arrays.sort(done);

    assertThat(done).hasSize(LOOPS);
    assertThat(done[0]).isGreaterThanOrEqualTo(40_000);
    assertThat(done[LOOPS - 1]).isLessThan(1.1 * done[0]);
  }

  @Test
  void aStalledUploadIsDroppedBeforeItCostsAnotherConnectionItsOwn() throws IOException {
    String value = "x".repeat(1_000_000);
    connect(41);
    for (Socket staller : sockets.subList(0, 40)) {
      try {
        send(staller, "set stalled 0 0 1000001\r\n" + value);
      } catch (IOException droppedAlready) {
        staller.close();
      }
    }

    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> fleet.metric(0, "shoal_node_memcached_connections")[0] <= 20);
    exchange(sockets.getLast(), lines("set whole 0 0 1000000", value), lines("STORED"));
  }

  private void connect(int count) throws IOException {
    for (int i = 0; i < count; i++) {
      sockets.add(fleet.connect(0));
    }
  }

  private static void exchange(Socket socket, String request, String reply) throws IOException {
    send(socket, request);
    assertThat(new String(socket.getInputStream().readNBytes(reply.length()), ISO_8859_1))
        .isEqualTo(reply);
  }

  private static void send(Socket socket, String text) throws IOException {
    socket.getOutputStream().write(text.getBytes(ISO_8859_1));
  }
}
