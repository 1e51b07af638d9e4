package dev.shoal.frontend.memcached;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class TextCommandParserTest {
  private static final String[] WORDS = {
    "get",
    "gets",
    "gat",
    "set",
    "cas",
    "append",
    "delete",
    "incr",
    "touch",
    "flush_all",
    "verbosity",
    "noreply",
    "k",
    "0",
    "3",
    "-1",
    "99999999999999999999",
    "\r\n",
    "\r\n",
    "\r\n",
    "\n",
    "\r",
    "\0"
  };

  @Test
  void anyBytesGiveTheSameCommandsHoweverTheyAreCut() {
    SplittableRandom random = new SplittableRandom(1);
    for (int round = 0; round < 2000; round++) {
      StringBuilder text = new StringBuilder(round % 2 == 0 ? "set k 0 0 3\r\n" : "");
      for (int i = 0; i < 60; i++) {
        text.append(WORDS[random.nextInt(WORDS.length)]).append(random.nextInt(4) == 0 ? "" : " ");
      }

      assertThat(parse(text.toString(), random.nextInt(1, 8)))
          .isEqualTo(parse(text.toString(), 1 << 20));
    }
  }

  @Test
  void aBareNewlineEndsALine() {
    assertThat(parse("get  a\n", 1))
        .containsExactly(new MemcachedCommand.Get(List.of(ByteString.copyFromUtf8("a")), false));
  }

  @Test
  void aLineThatNeverEndsClosesTheConnection() {
    assertThat(parse("x".repeat(3000), 100))
        .containsExactly(new MemcachedCommand.Close("CLIENT_ERROR line too long"));
    assertThat(parse("get " + "k ".repeat(2_000_000), 1 << 16))
        .hasAtLeastOneElementOfType(MemcachedCommand.Close.class);
  }

  @Test
  void aGetOfTooManyKeysNamesTheLimit() {
    assertThat(parse("get" + " k".repeat(10_000) + "\r\n", 4096))
        .hasOnlyElementsOfType(MemcachedCommand.Get.class);
    assertThat(parse("get" + " k".repeat(10_001) + "\r\n", 4096))
        .containsExactly(
            new MemcachedCommand.FixedReply("CLIENT_ERROR get is over the limit of 10000 keys"));
  }

  @Test
  void aValueOfTheWrongLengthIsNotStored() {
    assertThat(parse("set k 0 0 1\r\nabc\r\n", 1).getFirst())
        .isEqualTo(new MemcachedCommand.FixedReply("CLIENT_ERROR bad data chunk"));
  }

  private static List<MemcachedCommand> parse(String text, int piece) {
    byte[] bytes = text.getBytes(ISO_8859_1);
    TextCommandParser parser = new TextCommandParser();
    ByteBuf buffer = Unpooled.buffer();
    List<MemcachedCommand> commands = new ArrayList<>();
    for (int at = 0; at < bytes.length; at += piece) {
      buffer.writeBytes(bytes, at, Math.min(piece, bytes.length - at));
      for (MemcachedCommand command = parser.next(buffer);
          command != null;
          command = parser.next(buffer)) {
        commands.add(command);
      }
    }
    return commands;
  }
}
