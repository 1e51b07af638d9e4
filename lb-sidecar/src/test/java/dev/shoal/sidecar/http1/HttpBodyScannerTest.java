package dev.shoal.sidecar.http1;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.Unpooled;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HttpBodyScannerTest {
  private final HttpBodyScanner body = HttpBodyScanner.chunked();

  @Test
  void aChunkedBodyEndsInTheSamePlaceWhereverItIsSplit() {
    String whole = "5;x=y\r\n0\r\n\r\n\r\n1A\r\n" + "z".repeat(26) + "\r\n0\r\nSum: 1\r\n\r\n";
    for (int split = 0; split < whole.length(); split++) {
      HttpBodyScanner parts = HttpBodyScanner.chunked();

      assertThat(pass(parts, whole.substring(0, split))).isEqualTo(split);
      assertThat(parts.isEnded()).isFalse();
      assertThat(pass(parts, whole.substring(split) + "HTTP")).isEqualTo(whole.length() - split);
      assertThat(parts.isEnded()).isTrue();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"\r\n", "-1\r\n", "1\nz", "1\r\nzz\r\n", "1;a\nb\r\n", "ffffffffffffffff\r\n"})
  void badChunksBreakIt(String chunks) {
    pass(body, chunks);

    assertThat(body.isBroken()).isTrue();
  }

  private static int pass(HttpBodyScanner body, String text) {
    return body.scan(Unpooled.copiedBuffer(text, ISO_8859_1));
  }
}
