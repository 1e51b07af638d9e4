package dev.shoal.memory;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeyHashTest {
  @Test
  void aKeyHashesTheSameWhereverItLies() {
    SplittableRandom random = new SplittableRandom(1);
    for (int round = 0; round < 20_000; round++) {
      byte[] line = new byte[1 + random.nextInt(40)];
      for (int i = 0; i < line.length; i++) {
        line[i] = (byte) "ab:{}\0\377".charAt(random.nextInt(7));
      }
      int from = random.nextInt(line.length);
      int to = from + 1 + random.nextInt(line.length - from);
      byte[] key = Arrays.copyOfRange(line, from, to);

      assertThat(KeyHash.of(line, from, to)).isEqualTo(KeyHash.of(key, 0, key.length));
      assertThat(KeyHash.indexOf(line, ':', from, to))
          .isEqualTo(IntStream.range(from, to).filter(i -> line[i] == ':').findFirst().orElse(-1));
    }
  }

  @Test
  void trailingZeroesMakeAnotherKey() {
    assertThat(IntStream.rangeClosed(1, 64).mapToLong(n -> KeyHash.of(new byte[n], 0, n)))
        .doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @ValueSource(strings = {"#", "user:#", "#:a-long-tail-that-all-keys-share", "a/long/path/#/#"})
  void keysThatDifferLittleSpreadEvenlyAndDoNotCollide(String form) {
    int[] slots = new int[KeyHash.SLOTS];
    long[] hashes = new long[100 * KeyHash.SLOTS];
    for (int i = 0; i < hashes.length; i++) {
      byte[] key = form.replace("#", Integer.toString(i)).getBytes(UTF_8);
      hashes[i] = KeyHash.of(key, 0, key.length);
      slots[KeyHash.slotOf(hashes[i])]++;
    }
    Arrays.sort(hashes);

    IntSummaryStatistics spread = Arrays.stream(slots).summaryStatistics();
    assertThat(spread.getMin()).isGreaterThan(55);
    assertThat(spread.getMax()).isLessThan(150);
    assertThat(IntStream.range(1, hashes.length).filter(i -> hashes[i] == hashes[i - 1])).isEmpty();
  }
}
