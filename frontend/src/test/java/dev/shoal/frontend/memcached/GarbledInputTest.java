package dev.shoal.frontend.memcached;

import static dev.shoal.frontend.memcached.MemcachedProtocolTest.packet;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.shoal.frontend.testing.EmbeddedServer;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class GarbledInputTest {
  private static final String SESSION =
      String.join(
          "\r\n",
          "set k 1 0 2",
          "12",
          "get k j",
          "add j 0 100 1 noreply",
          "x",
          "cas k 0 0 1 1",
          "4",
          "incr k 5",
          "gats 5 k",
          "ms aw== 1 b T9 F3 c k O1 MA N5",
          "7",
          "mg k v t c f s N30 T5",
          "ma k D2 J1 N0 M- v q",
          "md k C5 I",
          "mn",
          "");

  private static final String BINARY_SESSION =
      packet(0x01, "\0".repeat(8), "k", "12")
          + packet(0x0d, "", "k", "")
          + packet(0x0d, "", "j", "")
          + packet(0x05, "\0".repeat(20), "k", "")
          + packet(0x19, "", "k", "3")
          + packet(0x1d, "\0\0\0\5", "k", "")
          + packet(0x04, "", "k", "")
          + packet(0x0a, "", "", "");

  private final EmbeddedServer server =
      new EmbeddedServer(CacheApiLimits.MEMCACHED_KEY_BYTES, MemcachedProtocol::new);

  @Test
  void repliesThatAreWaitingAtAQuitAreSentOnce() {
    assertThat(server.talk("mn\nmn\nquit\n")).isEqualTo("MN\r\nMN\r\n");
  }

  @Test
  void garbledSessionsGetRepliesAndNothingWorse() {
    assertThat(server.talk(BINARY_SESSION)).contains("123").endsWith("\u0081\n" + "\0".repeat(22));
    assertThat(server.talk(SESSION)).doesNotContain("ERROR").endsWith("MN\r\n");
    SplittableRandom random = new SplittableRandom(1);
    for (int round = 0; round < 600; round++) {
      byte[] input = EmbeddedServer.garbled(round % 2 == 0 ? SESSION : BINARY_SESSION, random);
      assertThatCode(() -> MemcachedFuzzTarget.fuzzerTestOneInput(input))
          .as(new String(input, ISO_8859_1))
          .doesNotThrowAnyException();
    }
  }
}
