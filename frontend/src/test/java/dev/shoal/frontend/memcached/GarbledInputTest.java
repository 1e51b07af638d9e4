package dev.shoal.frontend.memcached;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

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

  @Test
  void repliesThatAreWaitingAtAQuitAreSentOnce() {
    assertThat(FuzzTarget.replies("mn\nmn\nquit\n".getBytes(ISO_8859_1), 100))
        .isEqualTo("MN\r\nMN\r\n");
  }

  @Test
  void garbledSessionsGetRepliesAndNothingWorse() {
    assertThat(FuzzTarget.replies(SESSION.getBytes(ISO_8859_1), 5))
        .doesNotContain("ERROR")
        .endsWith("MN\r\n");
    SplittableRandom random = new SplittableRandom(1);
    for (int round = 0; round < 1500; round++) {
      StringBuilder text = new StringBuilder(SESSION);
      for (int edit = 0; edit < 4; edit++) {
        int at = random.nextInt(text.length());
        switch (random.nextInt(3)) {
          case 0 -> text.setCharAt(at, (char) random.nextInt(256));
          case 1 -> text.delete(at, at + random.nextInt(6));
          default ->
              text.insert(at, random.nextBoolean() ? " " : random.nextLong() >> random.nextInt(64));
        }
      }
      assertThatCode(() -> FuzzTarget.fuzzerTestOneInput(text.toString().getBytes(ISO_8859_1)))
          .as(text.toString())
          .doesNotThrowAnyException();
    }
  }
}
