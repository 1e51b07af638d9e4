package dev.shoal.link;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.primitives.Bytes;
import com.google.protobuf.ByteString;
import com.google.protobuf.BytesValue;
import io.grpc.Status;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.CorruptedFrameException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** The format of a link, and what a caller makes of a server's bytes. */
class LinkFramesTest {
  private static final byte[] REPLIES =
      Bytes.concat(
          reply(3, "third"),
          reply(9, "nobody's"),
          Frames.of(Frames.NO_ID, Frames.GOING_AWAY),
          Frames.ofFailure(2, Status.ABORTED.withDescription("später")),
          reply(3, "again"),
          reply(1, "first"));

  @Test
  void theFormatIsFixed() throws IOException {
    ByteArrayOutputStream written = new ByteArrayOutputStream();
    FrameWriter writer = new FrameWriter(written::write);
    writer.write(258, LinkMethod.SET.code(), BytesValue.of(ByteString.copyFromUtf8("a")));
    writer.flush();
    assertThat(HexFormat.of().formatHex(written.toByteArray()))
        .isEqualTo("03000000" + "02010000" + "03" + "0a0161");
    assertThat(HexFormat.of().formatHex(new Greeting(6, 7, "/s").toFrame()))
        .isEqualTo(
            "14000000" + "00000000" + "40" + "0600000000000000" + "0700000000000000" + "02002f73");
  }

  @Test
  void aGreetingMayGrowButNotShrink() {
    Greeting greeting = new Greeting(6, 7, "/données");
    byte[] frame = greeting.toFrame();
    byte[] body = Arrays.copyOfRange(frame, Frames.HEADER_BYTES, frame.length);
    assertThat(parseGreeting(Arrays.copyOf(body, body.length + 5))).isEqualTo(greeting);
    for (int length = 0; length < body.length; length++) {
      byte[] cut = Arrays.copyOf(body, length);
      assertThatThrownBy(() -> parseGreeting(cut)).isInstanceOf(CorruptedFrameException.class);
    }
  }

  @Test
  void aLengthOverTheLimitIsRefusedBeforeItsBodyComes() {
    FrameReader reader = new FrameReader(100);
    assertThat(reader.next(Unpooled.buffer().writeIntLE(100).writeZero(5))).isFalse();
    for (int length : new int[] {101, Integer.MAX_VALUE, -1}) {
      assertThatThrownBy(() -> reader.next(Unpooled.buffer().writeIntLE(length).writeZero(5)))
          .hasMessageContaining("over the limit of 100");
    }
  }

  @Test
  void repliesFindTheirCallsInAnyOrderEvenAfterGoingAway() {
    assertThat(
            LinkCallerFuzzTarget.outcomes(Bytes.concat(LinkCallerFuzzTarget.GREETING, REPLIES), 1))
        .containsExactly("first", "ABORTED: später", "third");
  }

  @Test
  void nothingIsReadOnceAConnectionHasLeft() {
    byte[] sent =
        Bytes.concat(
            new Greeting(0, 7, "").toFrame(), Frames.of(Frames.NO_ID, Frames.GOING_AWAY), REPLIES);
    assertThat(LinkCallerFuzzTarget.outcomes(sent, sent.length)).isEmpty();
  }

  @Test
  void aMalformedReplyFailsOnlyItsCall() {
    byte[] sent =
        Bytes.concat(
            LinkCallerFuzzTarget.GREETING,
            Frames.of(1, Frames.OK, new byte[] {10, 9}),
            reply(2, "second"));
    assertThat(LinkCallerFuzzTarget.outcomes(sent, 100))
        .containsExactly(
            "INTERNAL: the reply is malformed", "second", "UNAVAILABLE: the connection broke");
  }

  @Test
  void garbledRepliesEndEveryCallAndDoNothingWorse() {
    SplittableRandom random = new SplittableRandom(1);
    for (int round = 0; round < 1000; round++) {
      byte[] sent = Bytes.concat(LinkCallerFuzzTarget.GREETING, REPLIES);
      for (int edit = 0; edit <= round % 3; edit++) {
        sent[random.nextInt(sent.length)] = (byte) random.nextInt(random.nextBoolean() ? 4 : 256);
      }
      assertThatCode(() -> LinkCallerFuzzTarget.fuzzerTestOneInput(sent))
          .as(HexFormat.of().formatHex(sent))
          .doesNotThrowAnyException();
    }
  }

  private static Greeting parseGreeting(byte[] body) {
    FrameReader reader = new FrameReader(Frames.MAX_REPLY_BYTES);
    assertThat(reader.next(Unpooled.wrappedBuffer(Frames.of(Frames.NO_ID, Frames.GREETING, body))))
        .isTrue();
    return Greeting.parse(reader);
  }

  private static byte[] reply(int id, String text) {
    return Frames.of(id, Frames.OK, BytesValue.of(ByteString.copyFromUtf8(text)).toByteArray());
  }
}
