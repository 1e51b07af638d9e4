package dev.shoal.node.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.protocol.cache.Limits;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MemcachedApiTest {
  private static LoopbackFleet fleet;

  @BeforeAll
  static void start(@TempDir Path directory) throws IOException {
    fleet = new LoopbackFleet(2, directory);
  }

  @AfterAll
  static void stop() {
    fleet.close();
  }

  @Test
  void setGetAndDeleteAreCoherentAcrossNodes() throws IOException {
    assertThat(talk(0, "set a 4294967295 0 4", "x\r\ny")).isEqualTo(lines("STORED"));
    assertThat(talk(1, "get a nothing")).isEqualTo(lines("VALUE a 4294967295 4", "x\r\ny", "END"));
    assertThat(talk(0, "delete a", "delete a")).isEqualTo(lines("DELETED", "NOT_FOUND"));
    assertThat(talk(1, "get a")).isEqualTo(lines("END"));
  }

  @Test
  void pipelinedCommandsTakeEffectInOrder() throws IOException {
    assertThat(
            talk(
                0,
                "set p 0 0 1 noreply",
                "1",
                "get p",
                "set p 0 0 0",
                "",
                "get p",
                "delete p noreply",
                "get p"))
        .isEqualTo(lines("VALUE p 0 1", "1", "END", "STORED", "VALUE p 0 0", "", "END", "END"));
  }

  @Test
  void aKeyMayHoldControlCharactersOrBeTheWordNoreply() throws IOException {
    String key = "\u0010\u0001\t\u00ff";

    assertThat(talk(0, "set " + key + " 0 0 1", "v", "get " + key, "delete noreply"))
        .isEqualTo(lines("STORED", "VALUE " + key + " 0 1", "v", "END", "NOT_FOUND"));
  }

  @Test
  void conditionalStoresSeeWhatOtherNodesHold() throws IOException {
    assertThat(talk(0, "replace c 0 0 1", "r", "add c 7 0 1", "b"))
        .isEqualTo(lines("NOT_STORED", "STORED"));
    assertThat(talk(1, "add c 0 0 1", "x", "append c 0 0 1", "c", "prepend c 0 0 1", "a", "get c"))
        .isEqualTo(lines("NOT_STORED", "STORED", "STORED", "VALUE c 7 3", "abc", "END"));
    String version = talk(0, "gets c").split("\\s+")[4];

    assertThat(
            talk(
                1,
                "cas c 0 0 1 " + version,
                "1",
                "cas c 0 0 1 " + version,
                "2",
                "cas d 0 0 1 1",
                "3"))
        .isEqualTo(lines("STORED", "EXISTS", "NOT_FOUND"));
  }

  @Test
  void countersWrapGoingUpAndStopAtZero() throws IOException {
    assertThat(talk(0, "incr n 1", "set n 0 0 20", "18446744073709551615", "incr n 3", "decr n 9"))
        .isEqualTo(lines("NOT_FOUND", "STORED", "2", "0"));
    assertThat(talk(1, "set n 0 0 1", "x", "incr n 1"))
        .isEqualTo(lines("STORED", "CLIENT_ERROR cannot increment or decrement non-numeric value"));
  }

  @Test
  void expiryIsRelativeUpToThirtyDaysAndAUnixTimeBeyond() throws IOException {
    talk(0, "set e1 0 2592000 1", "v", "set e2 0 2592001 1", "v", "set e3 0 -1 1", "v");

    assertThat(talk(1, "gat 100 e1 e2 e3", "touch e1 -1", "get e1"))
        .isEqualTo(lines("VALUE e1 0 1", "v", "END", "TOUCHED", "END"));
  }

  @Test
  void flushAllEmptiesTheFleet() throws IOException {
    talk(0, "set f 0 0 1", "v");

    assertThat(talk(1, "flush_all")).isEqualTo(lines("OK"));
    assertThat(talk(0, "get f")).isEqualTo(lines("END"));
  }

  @Test
  void anOversizedValueIsRefusedAndTakesTheOldOneWithIt() throws IOException {
    String value = "get x\r\n".repeat(Limits.VALUE_BYTES / 7 + 1);

    assertThat(talk(0, "set big 0 0 1", "v", "set big 0 0 " + value.length(), value, "get big"))
        .isEqualTo(
            lines(
                "STORED",
                "SERVER_ERROR object too large for cache: the limit is 1048576 bytes",
                "END"));
  }

  @Test
  void aMistakeGetsAnErrorAndItsDataIsNotTakenForACommand() throws IOException {
    assertThat(
            talk(
                0,
                "bogus",
                "",
                "set " + "k".repeat(251) + " 0 0 7",
                "version",
                "set k x 0 7",
                "version",
                "get k"))
        .isEqualTo(
            lines(
                "ERROR",
                "ERROR",
                "CLIENT_ERROR key is over the limit of 250 bytes",
                "CLIENT_ERROR bad command line format",
                "END"));
  }

  private static String talk(int node, String... lines) throws IOException {
    try (Socket socket = new Socket("127.0.0.1", fleet.node(node).memcachedPort())) {
      socket.setSoTimeout(60_000);
      socket.getOutputStream().write(lines(lines).getBytes(ISO_8859_1));
      socket.shutdownOutput();
      return new String(socket.getInputStream().readAllBytes(), ISO_8859_1);
    }
  }

  private static String lines(String... lines) {
    return String.join("\r\n", lines) + "\r\n";
  }
}
