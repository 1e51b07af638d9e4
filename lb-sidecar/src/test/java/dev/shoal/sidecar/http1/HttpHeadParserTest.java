package dev.shoal.sidecar.http1;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.sidecar.http1.HttpHeadParser.Result;
import io.netty.buffer.Unpooled;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HttpHeadParserTest {
  private static final int MAX_BYTES = 4096;

  private final HttpHeadParser head = new HttpHeadParser();

  @Test
  void aHeadIsPartialUntilItsLastByte() {
    String whole =
        "GET / HTTP/1.1\r\n" + "Name: some value\r\n".repeat(40) + "nAME:\tlast \r\n\r\n";
    for (int size = 0; size < whole.length(); size++) {
      assertThat(read(whole.substring(0, size))).isEqualTo(Result.PARTIAL);
    }

    assertThat(read(whole + "body")).isEqualTo(Result.WHOLE);
    assertThat(head.size()).isEqualTo(whole.length());
    assertThat(head.values("name")).hasSize(41).endsWith("last");
  }

  @Tag("P7")
  @ParameterizedTest
  @ValueSource(
      strings = {"a : b", " folded", ": b", "a", "a: b\nc: d", "a: b\rc: d", "a: \0", "é: b"})
  void aFieldThatServersReadInDifferentWaysIsMalformed(String field) {
    assertThat(read("GET / HTTP/1.1\r\nHost: h\r\n" + field + "\r\n\r\n"))
        .isEqualTo(Result.MALFORMED);
  }

  @Tag("P7")
  @ParameterizedTest
  @ValueSource(
      strings = {"", "+5", "-1", "5, 5", "0x5", "5\r\ncontent-length: 5", "9999999999999999999"})
  void aLengthThatIsNotOnePlainNumberIsAmbiguous(String length) {
    read("POST / HTTP/1.1\r\nContent-Length: " + length + "\r\n\r\n");

    assertThat(head.contentLength()).isEqualTo(HttpHeadParser.AMBIGUOUS);
  }

  @Test
  void aHeadOverTheLimitIsMalformed() {
    assertThat(read("GET /" + "a".repeat(MAX_BYTES))).isEqualTo(Result.MALFORMED);
  }

  private Result read(String text) {
    return head.read(Unpooled.copiedBuffer(text, ISO_8859_1), MAX_BYTES);
  }
}
