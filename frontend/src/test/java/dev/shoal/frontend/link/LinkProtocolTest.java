package dev.shoal.frontend.link;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.primitives.Bytes;
import com.google.common.reflect.Reflection;
import com.google.protobuf.ByteString;
import com.google.protobuf.MessageLite;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.CompareAndSetRequest;
import dev.shoal.cache.v1.DeleteRequest;
import dev.shoal.cache.v1.Entry;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResponse;
import dev.shoal.cache.v1.IncrementRequest;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.cache.v1.Value;
import dev.shoal.frontend.tcp.ConnectionGroup;
import dev.shoal.frontend.tcp.TcpProtocol;
import dev.shoal.link.Frames;
import dev.shoal.link.LinkMethod;
import io.grpc.Status;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The server's side of a link, with no network. */
class LinkProtocolTest {
  private static final ByteString KEY = ByteString.copyFromUtf8("k");
  private static final GetResponse ANSWER = GetResponse.newBuilder().setNode("a").build();
  private static final String ANSWERED = " 0 " + HexFormat.of().formatHex(ANSWER.toByteArray());
  private static final byte[] SESSION =
      Bytes.concat(
          frame(
              1,
              LinkMethod.SET,
              SetRequest.newBuilder()
                  .addEntries(
                      Entry.newBuilder()
                          .setKey(KEY)
                          .setValue(Value.newBuilder().setData(ByteString.copyFromUtf8("12"))))
                  .build()),
          get(2),
          frame(
              3,
              LinkMethod.INCREMENT,
              IncrementRequest.newBuilder().setKey(KEY).setDelta(2).build()),
          frame(
              4,
              LinkMethod.COMPARE_AND_SET,
              CompareAndSetRequest.newBuilder().setKey(KEY).setExpectedVersion(1).build()),
          frame(5, LinkMethod.DELETE, DeleteRequest.newBuilder().addKeys(KEY).build()),
          Frames.of(6, Frames.PING));

  private final ConnectionGroup group = new ConnectionGroup(10, 1 << 20);
  private final List<CompletableFuture<GetResponse>> started = new ArrayList<>();

  @Test
  void eachCallIsAnsweredAsSoonAsItEnds() {
    EmbeddedChannel link = open(this::hold);
    link.writeInbound(Unpooled.wrappedBuffer(get(1), get(2), get(Frames.NO_ID)));
    started.get(2).complete(ANSWER);
    started.get(1).complete(ANSWER);
    started.get(0).completeExceptionally(Status.ABORTED.asException());
    assertThat(LinkServerFuzzTarget.framesSentOn(link)).containsExactly("2" + ANSWERED, "1 10 ");
  }

  @Test
  void aFullLinkStopsReadingUntilCallsEnd() {
    EmbeddedChannel link = open(this::hold);
    int limit = LinkHandler.MAX_CONCURRENT_WEIGHT;
    link.writeInbound(
        Unpooled.wrappedBuffer(
            Bytes.concat(
                IntStream.rangeClosed(1, 2 * limit)
                    .mapToObj(LinkProtocolTest::get)
                    .toArray(byte[][]::new))));
    assertThat(started).hasSize(limit);
    assertThat(link.config().isAutoRead()).isFalse();

    List.copyOf(started).forEach(call -> call.complete(ANSWER));
    link.runPendingTasks();
    assertThat(started).hasSize(2 * limit);
    assertThat(link.config().isAutoRead()).isTrue();
  }

  @Test
  void aLengthOverTheLimitClosesTheLinkAtOnce() {
    EmbeddedChannel link = open(this::hold);
    link.writeInbound(Unpooled.buffer().writeIntLE(Frames.MAX_REQUEST_BYTES + 1).writeZero(5));
    assertThat(link.isOpen()).isFalse();
  }

  @Test
  void aBadCallOrABugFailsOnlyThatCall() {
    EmbeddedChannel link =
        open(request -> {
          throw new IllegalStateException("a bug");
        });
    link.writeInbound(
        Unpooled.wrappedBuffer(
            get(1),
            Frames.of(2, LinkMethod.GET.code(), new byte[] {10, 9}),
            Frames.of(3, 200),
            Frames.of(Frames.NO_ID, 200),
            Frames.of(4, Frames.PING)));
    assertThat(LinkServerFuzzTarget.framesSentOn(link))
        .map(LinkProtocolTest::idAndKind)
        .containsExactly("1 2", "2 3", "3 12", "4 0");
  }

  @Test
  void aReplyThatCouldNotBeSentNeverReachesAnotherConnection() {
    TcpProtocol.ReplySink full =
        Reflection.newProxy(
            TcpProtocol.ReplySink.class,
            (sink, method, arguments) -> {
              if (!method.getName().equals("whenDone")) {
                throw new IllegalStateException("no room");
              }
              @SuppressWarnings("unchecked") // The one handler answers with a GetResponse.
              var then = (BiConsumer<GetResponse, Throwable>) arguments[1];
              then.accept(GetResponse.newBuilder().setNode("another's").build(), null);
              return null;
            });
    assertThatThrownBy(
            () -> protocol(this::hold).newSession().startNext(Unpooled.wrappedBuffer(get(1)), full))
        .hasMessage("no room");

    EmbeddedChannel link = open(request -> CompletableFuture.completedFuture(ANSWER));
    link.writeInbound(Unpooled.wrappedBuffer(get(1)));
    assertThat(LinkServerFuzzTarget.framesSentOn(link)).containsExactly("1" + ANSWERED);
  }

  @Test
  void aLinkThatArrivesDuringAStopIsToldToLeaveToo() {
    assertThat(group.announceStop()).isDone();
    EmbeddedChannel link = new EmbeddedChannel();
    group.admit(link, protocol(this::hold));
    assertThat(LinkServerFuzzTarget.framesSentOn(link))
        .map(LinkProtocolTest::idAndKind)
        .containsExactly("0 " + Frames.GREETING, "0 " + Frames.GOING_AWAY);
  }

  @Test
  void garbledRequestsGetRepliesAndNothingWorse() {
    assertThat(LinkServerFuzzTarget.replies(SESSION, 5))
        .map(LinkProtocolTest::idAndKind)
        .containsExactly("0 64", "1 0", "2 0", "3 0", "4 0", "5 0", "6 0");
    SplittableRandom random = new SplittableRandom(1);
    for (int round = 0; round < 1000; round++) {
      byte[] sent = SESSION.clone();
      for (int edit = 0; edit <= round % 3; edit++) {
        sent[random.nextInt(sent.length)] = (byte) random.nextInt(random.nextBoolean() ? 16 : 256);
      }
      assertThatCode(() -> LinkServerFuzzTarget.fuzzerTestOneInput(sent))
          .as(HexFormat.of().formatHex(sent))
          .doesNotThrowAnyException();
    }
  }

  private CompletableFuture<GetResponse> hold(GetRequest request) {
    started.add(new CompletableFuture<>());
    return started.getLast();
  }

  private EmbeddedChannel open(Function<GetRequest, CompletableFuture<GetResponse>> get) {
    EmbeddedChannel link = new EmbeddedChannel();
    group.admit(link, protocol(get));
    assertThat(LinkServerFuzzTarget.framesSentOn(link)).hasSize(1);
    return link;
  }

  private static LinkProtocol protocol(Function<GetRequest, CompletableFuture<GetResponse>> get) {
    return new LinkProtocol(List.of(LinkHandler.of(CacheGrpc.getGetMethod(), get)), 7, "");
  }

  private static String idAndKind(String frame) {
    return frame.substring(0, frame.lastIndexOf(' '));
  }

  private static byte[] get(int id) {
    return frame(id, LinkMethod.GET, GetRequest.newBuilder().addKeys(KEY).build());
  }

  private static byte[] frame(int id, LinkMethod method, MessageLite request) {
    return Frames.of(id, method.code(), request.toByteArray());
  }
}
