package dev.shoal.frontend.memcached;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.frontend.testing.EmbeddedServer;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MemcachedProtocolTest {
  private static final String NOOP = packet(0x0a, "", "", "");

  private final Map<Duration, CompletableFuture<Boolean>> timers = new HashMap<>();
  private final EmbeddedServer server =
      new EmbeddedServer(
          CacheApiLimits.MEMCACHED_KEY_BYTES,
          (backend, connections) ->
              new MemcachedProtocol(
                  backend,
                  connections,
                  delay -> timers.computeIfAbsent(delay, _ -> new CompletableFuture<>())));

  @Test
  @Tag("M1")
  void aRunOfQuietGetsIsOneReadAndAnswersOnlyItsHits() {
    server.talk("set b 0 0 3\r\noak\r\n");

    String replies = server.talk(packet(0x0d, "", "a", "") + packet(0x0d, "", "b", "") + NOOP);

    assertThat(replies).startsWith("\u0081\r").contains("boak\u0081\n").hasSize(24 + 8 + 24);
    assertThat(server.cache.requestTypesRead()).hasSize(1);
  }

  @Test
  @Tag("M1")
  void theBodyOfARefusedBinaryRequestIsSkipped() {
    String large = NOOP.repeat(CacheApiLimits.VALUE_BYTES / NOOP.length() + 1);
    server.talk("set k 0 0 1\r\nv\r\n");

    String replies =
        server.talk(
            packet(0x7f, "", "", NOOP)
                + packet(0x01, "\0".repeat(8), "k", large)
                + packet(0x00, "", "k", ""));

    assertThat(replies).matches("(?s).{24}Unknown command.{24}Too large\\..{24}Not found");
  }

  @Test
  @Tag("M1")
  void aMalformedBinaryRequestEndsTheConnection() {
    assertThat(server.talk(packet(0x00, "", "", "") + NOOP)).endsWith("Invalid arguments");
    assertThat(server.talk(NOOP + "version\r\n" + NOOP)).hasSize(24);
  }

  @Test
  @Tag("M2")
  void statsCountWhatWasDoneUntilTheyAreReset() {
    String commands =
        "set a 0 0 1\r\n1\r\nget a b c\r\nincr a 1\r\ndelete b\r\ncas a 0 0 1 99\r\n2\r\n";
    String replies = server.talk(commands);

    assertThat(server.talk("stats\r\n").lines())
        .contains(
            "STAT cmd_get 3",
            "STAT get_hits 1",
            "STAT get_misses 2",
            "STAT cmd_set 2",
            "STAT total_items 1",
            "STAT incr_hits 1",
            "STAT delete_misses 1",
            "STAT cas_badval 1",
            "STAT curr_connections 1",
            "STAT total_connections 2",
            "STAT bytes_read " + (commands.length() + 7),
            "STAT bytes_written " + replies.length());
    assertThat(server.talk("stats reset\r\nstats\r\n").lines())
        .startsWith("RESET")
        .contains("STAT cmd_get 0");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "slabs", "items", "settings", "sizes"})
  @Tag("M2")
  void eachGroupOfStatsIsWellFormed(String group) {
    assertThat(server.talk("stats " + group + "\r\n")).matches("(STAT \\w+ \\S+\r\n)*END\r\n");
  }

  @Test
  @Tag("M3")
  void theVersionIsDigitsAndDots() {
    assertThat(server.talk("version\r\n")).matches("VERSION \\d+\\.\\d+\\.\\d+\r\n");
  }

  @Test
  @Tag("M4")
  void theBodyOfAnHttpRequestIsNotRun() {
    assertThat(server.talk("POST / HTTP/1.1\r\nHost: x\r\n\r\nset k 0 0 1\r\nv\r\n")).isEmpty();
    assertThat(server.talk("get k\r\n")).isEqualTo("END\r\n");
  }

  @Test
  @Tag("M5")
  void aDelayedFlushWaitsAndIsReplacedByTheNext() {
    assertThat(server.talk("set k 0 0 1\r\nv\r\nflush_all 5\r\nflush_all 9\r\n"))
        .endsWith("OK\r\nOK\r\n");

    timers.get(Duration.ofSeconds(5)).complete(true);
    assertThat(server.talk("get k\r\n")).startsWith("VALUE");
    timers.get(Duration.ofSeconds(9)).complete(true);
    assertThat(server.talk("get k\r\n")).isEqualTo("END\r\n");
  }

  @Test
  @Tag("M5")
  void verbosityTakesOnlyANumber() {
    assertThat(server.talk("verbosity word\r\nverbosity 1\r\n"))
        .isEqualTo("CLIENT_ERROR bad command line format\r\nOK\r\n");
  }

  @Test
  void aConnectionKeepsItsRequestTypeUntilItNamesAnother() {
    server.talk(
        "set shoal:request-type 0 0 6\r\nGET /a\r\nget x\r\nmg x\r\nset shoal:request-type 0 0 0\r\n\r\nget x\r\n");
    server.talk(
        packet(0x01, "\0".repeat(8), "shoal:request-type", "GET /b") + packet(0x00, "", "x", ""));

    assertThat(server.talk("get shoal:request-type\r\n")).isEqualTo("END\r\n");
    assertThat(server.cache.requestTypesRead())
        .containsExactly("GET /a", "GET /a", "", "GET /b", "");
  }

  static String packet(int opcode, String extras, String key, String value) {
    ByteBuffer header = ByteBuffer.allocate(24).put((byte) 0x80).put((byte) opcode);
    header.putShort((short) key.length()).put((byte) extras.length());
    header.putInt(8, extras.length() + key.length() + value.length());
    return new String(header.array(), ISO_8859_1) + extras + key + value;
  }
}
