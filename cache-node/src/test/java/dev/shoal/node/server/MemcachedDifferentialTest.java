package dev.shoal.node.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.fleet.v1.Consistency;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Sends the same seeded random commands to two nodes and to a real memcached, and compares the
 * replies.
 */
class MemcachedDifferentialTest {
  private static final String KEY = "<a|b|c|n:1|{t}x>";
  private static final String DATA =
      "<1 \r\n7|2 \r\n42|3 \r\noak|0 \r\n|20 \r\n18446744073709551615>".replace(" ", "");
  private static final String EXPIRY = "<0|0|5000|2000000000>";

  /**
   * A counter that shrinks is read at once and then replaced, as memcached would pad it with
   * spaces.
   */
  private static final String RESET = "\r\nset n 0 0 1\r\n5";

  private static final List<String> TEXT =
      List.of(
          "get " + KEY + " " + KEY,
          "gat " + EXPIRY + " " + KEY + " " + KEY,
          "gat <-1|x> " + KEY,
          "<set|set|add|replace|append|prepend> "
              + KEY
              + " <0|7|4294967295> "
              + EXPIRY
              + " "
              + DATA,
          "<set|add> " + KEY + " 0 0 1 noreply\r\nq",
          "set " + KEY + " 0 -1 1\r\nv\r\nget a b c n:1 {t}x",
          "cas " + KEY + " 0 0 1 18446744073709551615\r\nv",
          "delete " + KEY + "<| 0| noreply>",
          "touch " + KEY + " <0|5000|x>",
          "<incr|decr> n <1|9|x|18446744073709551615>" + RESET,
          "incr " + KEY + " 0",
          "mg " + KEY + " <v|s f v|k O1|v q|s T5000>",
          "ms " + KEY + " 2 <F3|ME|MA|MP|MR|q|k O2>\r\n12",
          "md " + KEY + "<| q| k>",
          "ma n <v|D3 v|MD v|q>" + RESET,
          "<bogus|get|verbosity 0|verbosity x|flush_all x|incr a|touch a|delete>");

  /** An opcode, and then the bytes of its extras. */
  private static final int[][] BINARY = {
    {0x00, 0},
    {0x09, 0},
    {0x0c, 0},
    {0x0d, 0},
    {0x01, 8},
    {0x11, 8},
    {0x02, 8},
    {0x12, 8},
    {0x03, 8},
    {0x13, 8},
    {0x04, 0},
    {0x14, 0},
    {0x0e, 0},
    {0x19, 0},
    {0x0f, 0},
    {0x1a, 0},
    {0x05, 20},
    {0x15, 20},
    {0x06, 20},
    {0x16, 20},
    {0x1c, 4},
    {0x1d, 4},
    {0x1e, 4},
    {0x23, 4},
    {0x24, 4}
  };

  private static final int NOOP = 0x0a;
  private static final int HEADER_BYTES = 24;
  private static final int CAS_OFFSET = 16;

  private final SplittableRandom random = new SplittableRandom(ReferenceServer.SEED);

  @ParameterizedTest
  @CsvSource({
    "CONSISTENCY_STRONG, false",
    "CONSISTENCY_STRONG, true",
    "CONSISTENCY_SNAPSHOT, true"
  })
  void randomCommandsGetTheRepliesThatMemcachedGives(
      Consistency mode, boolean binary, @TempDir Path directory) throws IOException {
    try (ReferenceServer memcached =
            new ReferenceServer(directory, "memcached", "-u", "nobody", "-l", "127.0.0.1", "-p");
        LoopbackFleet fleet = new LoopbackFleet(2, 2, mode, directory);
        Socket real = new Socket("127.0.0.1", memcached.port);
        Socket first = fleet.connect(0);
        Socket second = fleet.connect(1)) {
      real.setSoTimeout(60_000);
      for (int round = 0; round < ReferenceServer.ROUNDS; round++) {
        Socket own = random.nextBoolean() ? first : second;
        String context = "round " + round + " of seed " + ReferenceServer.SEED;
        if (binary) {
          byte[] request = binaryRequest();
          assertThat(binaryReplies(own, request))
              .as("%s: %s", context, HexFormat.of().formatHex(request))
              .isEqualTo(binaryReplies(real, request));
        } else {
          String command = ReferenceServer.choose(TEXT.get(random.nextInt(TEXT.size())), random);
          assertThat(textReplies(own, command))
              .as("%s: %s", context, command)
              .isEqualTo(textReplies(real, command));
        }
      }
    }
  }

  private static List<String> textReplies(Socket socket, String command) throws IOException {
    socket.getOutputStream().write((command + "\r\nmn\r\n").getBytes(ISO_8859_1));
    DataInputStream in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
    List<String> lines = new ArrayList<>();
    for (String line = RespClient.readLine(in);
        !line.equals("MN");
        line = RespClient.readLine(in)) {
      lines.add(line);
    }
    return lines;
  }

  /**
   * Counters have keys of their own and are read only by counting, because memcached pads their
   * text.
   */
  private byte[] binaryRequest() {
    int[] command = BINARY[random.nextInt(BINARY.length)];
    ByteBuffer extras = ByteBuffer.allocate(command[1]);
    String key = ReferenceServer.choose(KEY, random);
    String value =
        command[1] == 8 || List.of(0x0e, 0x19, 0x0f, 0x1a).contains(command[0])
            ? ReferenceServer.choose("<oak|x|elm\r\n>", random)
            : "";
    if (command[1] == 20) {
      boolean counter = random.nextInt(4) > 0;
      key = counter ? "counter" + random.nextInt(200) : key;
      extras
          .putLong(random.nextInt(30))
          .putLong(random.nextInt(50))
          .putInt(counter && random.nextBoolean() ? 0 : -1);
    } else if (command[1] > 0) {
      extras.putInt(0, random.nextInt(3)).putInt(command[1] - 4, random.nextInt(2) * 5000);
    }
    ByteBuffer request =
        ByteBuffer.allocate(2 * HEADER_BYTES + command[1] + key.length() + value.length());
    request
        .put((byte) 0x80)
        .put((byte) command[0])
        .putShort((short) key.length())
        .putInt(command[1] << 24);
    request
        .putInt(command[1] + key.length() + value.length())
        .putInt(random.nextInt())
        .putLong(random.nextInt(8) == 0 ? -1 : 0);
    request.put(extras.array()).put((key + value).getBytes(ISO_8859_1));
    return request.put((byte) 0x80).put((byte) NOOP).array();
  }

  /** The servers number their versions differently, so a CAS value is compared only with 0. */
  private static List<String> binaryReplies(Socket socket, byte[] request) throws IOException {
    socket.getOutputStream().write(request);
    InputStream in = new BufferedInputStream(socket.getInputStream());
    List<String> packets = new ArrayList<>();
    while (true) {
      ByteBuffer header = ByteBuffer.wrap(in.readNBytes(HEADER_BYTES));
      if (header.get(1) == NOOP) {
        return packets;
      }
      header.putLong(CAS_OFFSET, header.getLong(CAS_OFFSET) == 0 ? 0 : 1);
      packets.add(
          HexFormat.of().formatHex(header.array())
              + new String(in.readNBytes(header.getInt(8)), ISO_8859_1));
    }
  }
}
