package dev.shoal.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class VersionHeaderTest {
  @Test
  void theBytesThatClientsReadNeverChange() {
    VersionHeader header = new VersionHeader(5, 300, new int[] {1, 2}, new long[] {127, 128});

    assertThat(HexFormat.of().formatHex(bytesOf(header))).isEqualTo("05ac0202017f028001");
  }

  @Test
  void aHeaderReadsBackAsItWasWrittenAndLeavesTheValue() {
    SplittableRandom random = new SplittableRandom(1);
    for (int round = 0; round < 1000; round++) {
      int[] homes = random.ints(random.nextInt(5)).toArray();
      long[] positions =
          random.longs(homes.length).map(bits -> bits >>> random.nextInt(Long.SIZE)).toArray();
      VersionHeader header =
          new VersionHeader(random.nextLong(), random.nextInt(), homes, positions);
      ByteBuffer item = ByteBuffer.allocate(header.maxBytes() + 3);
      header.writeTo(item);
      item.put(new byte[3]).flip();

      assertThat(VersionHeader.readFrom(item)).usingRecursiveComparison().isEqualTo(header);
      assertThat(item.remaining()).isEqualTo(3);
    }
  }

  @Test
  void randomBytesAreAHeaderOrAreRefusedByName() {
    SplittableRandom random = new SplittableRandom(2);
    int refused = 0;
    for (int round = 0; round < 20_000; round++) {
      byte[] bytes = new byte[random.nextInt(40)];
      random.nextBytes(bytes);

      Throwable failure = catchThrowable(() -> VersionHeader.readFrom(ByteBuffer.wrap(bytes)));

      if (failure != null) {
        assertThat(failure).isInstanceOf(IllegalArgumentException.class);
        refused++;
      }
    }
    assertThat(refused).isBetween(1, 19_999);
  }

  private static byte[] bytesOf(VersionHeader header) {
    ByteBuffer item = ByteBuffer.allocate(header.maxBytes());
    header.writeTo(item);
    return Arrays.copyOf(item.array(), item.position());
  }
}
