package dev.shoal.node.server;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.Closer;
import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResponse;
import dev.shoal.frontend.grpc.GrpcCacheService;
import dev.shoal.frontend.link.LinkHandler;
import dev.shoal.frontend.link.LinkProtocol;
import dev.shoal.frontend.tcp.ConnectionGroup;
import dev.shoal.frontend.tcp.TcpServer;
import dev.shoal.link.Frames;
import dev.shoal.link.Link;
import dev.shoal.link.LocalSocketPool;
import dev.shoal.link.UnaryCall;
import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.runtime.grpc.LinkTransport;
import dev.shoal.runtime.grpc.NativeSockets;
import dev.shoal.runtime.tls.MutualTls;
import io.grpc.ManagedChannel;
import io.grpc.Server;
import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.unix.DomainSocketAddress;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Calls over real sockets, to a server whose answers tell which way each call came. */
@Timeout(120)
class LinkCallsTest {
  /** The ways in which a call can reach the server. */
  enum Way {
    GRPC,
    LINK,
    SOCKET
  }

  /** A call that the server has not answered yet. */
  private record Held(String name, CompletableFuture<GetResponse> answer) {
    void release() {
      answer.complete(GetResponse.newBuilder().setNode(name).build());
    }
  }

  private static final Duration LONG = Duration.ofMinutes(1);
  private static final long INCARNATION = 7;

  @TempDir Path directory;
  private final Closer opened = Closer.create();
  private final EventLoopGroup loops = NativeSockets.newLoops(2, "test");
  private final ConnectionGroup connections = new ConnectionGroup(100, 64 << 20);
  private final BlockingQueue<Held> held = new LinkedBlockingQueue<>();
  private final AtomicInteger calls = new AtomicInteger();
  private ManagedChannel channel;
  private Link link;
  private LocalSocketPool sockets;

  @AfterEach
  void stop() throws IOException {
    opened.close();
    loops.shutdownGracefully(0, 1, TimeUnit.SECONDS);
  }

  @ParameterizedTest
  @EnumSource
  void eachWayCarriesTheLargestValueAndALargeResponse(Way way) throws Exception {
    connect(serve());
    ByteString value = randomBytes(1 << 20);
    GetResponse echo = call(way, get("echo").toBuilder().addKeys(value).build(), LONG).get();
    assertThat(echo.getNode()).isEqualTo(way.name());
    assertThat(echo.getResults(0).getValue().getData()).isEqualTo(value);

    GetResponse large = call(way, get("large"), LONG).get();
    assertThat(large.getResults(0).getValue().getData()).isEqualTo(randomBytes(15 << 20));
    assertThat(call(way, get("echo"), LONG).get().getNode()).isEqualTo(way.name());
  }

  @Test
  void anOversizedRequestGoesByGrpcOnce() throws Exception {
    connect(serve());
    GetRequest request =
        get("echo").toBuilder().addKeys(randomBytes(Frames.MAX_REQUEST_BYTES)).build();
    assertThat(sockets.tryRun(new UnaryCall<>(channel, CacheGrpc.getGetMethod(), request, LONG)))
        .isFalse();
    assertThat(call(Way.LINK, request, LONG).get().getNode()).isEqualTo("GRPC");
    assertThat(calls).hasValue(1);
  }

  @Test
  void aServerThatSpeaksOnlyGrpcGetsEveryCallOnce() throws Exception {
    Server server =
        GrpcTransport.server(new InetSocketAddress("127.0.0.1", 0))
            .addService(new GrpcSide())
            .build()
            .start();
    opened.register(server::shutdownNow);
    open("127.0.0.1:" + server.getPort());
    for (int i = 0; i < 200; i++) {
      assertThat(call(Way.LINK, get("echo"), LONG).get().getNode()).isEqualTo("GRPC");
    }
    assertThat(calls).hasValue(200);
  }

  @ParameterizedTest
  @EnumSource(names = {"LINK", "SOCKET"})
  void aLateReplyIsNotGivenToTheNextCall(Way way) throws Exception {
    connect(serve());
    assertThat(codeOf(call(way, get("late"), Duration.ofMillis(500))))
        .isEqualTo(Status.Code.DEADLINE_EXCEEDED);
    Held late = held.take();
    var next = CompletableFuture.supplyAsync(() -> call(way, get("next"), LONG).join());
    Held second = held.take();
    late.release();
    second.release();
    assertThat(next.get().getNode()).isEqualTo("next");
  }

  @Test
  void aBrokenLinkFailsItsCallsWithoutRepeatingThemAndComesBack() throws Exception {
    LinkCuttingRelay relay = new LinkCuttingRelay(serve(INCARNATION));
    opened.register(relay::close);
    connect(relay.address());
    var lost = call(Way.LINK, get("lost"), LONG);
    assertThat(held.take().name()).isEqualTo("lost");
    relay.cut();
    assertThat(codeOf(lost)).isEqualTo(Status.Code.UNAVAILABLE);
    await().until(() -> call(Way.LINK, get("echo"), LONG).get().getNode().equals("LINK"));
    assertThat(held).isEmpty();
  }

  @Test
  void aLinkOnWhichCallsKeepTimingOutIsGivenUpLongBeforeItsKeepAlive() throws Exception {
    LinkCuttingRelay relay = new LinkCuttingRelay(serve(INCARNATION));
    opened.register(relay::close);
    connect(relay.address());
    var underWay = call(Way.LINK, get("slow"), LONG);
    Held slow = held.take();
    relay.stall();

    while (link.greeting() != null) {
      call(Way.LINK, get("echo"), Duration.ofMillis(100)).exceptionally(timeout -> null).join();
    }

    // The keep-alive would have failed the call that is under way.
    relay.resume();
    slow.release();
    assertThat(underWay.get().getNode()).isEqualTo("slow");
    await().until(() -> call(Way.LINK, get("echo"), LONG).get().getNode().equals("LINK"));
  }

  @Test
  void aServerThatGoesAwayAnswersTheCallsUnderWayAndGetsNoMoreOnTheLink() throws Exception {
    connect(serve());
    var last = call(Way.LINK, get("last"), LONG);
    Held underWay = held.take();
    CompletableFuture<?> left = connections.announceStop();
    await().until(() -> link.greeting() == null);
    assertThat(call(Way.LINK, get("echo"), LONG).get().getNode()).isEqualTo("GRPC");
    assertThat(left).isNotDone();
    underWay.release();
    assertThat(last.get().getNode()).isEqualTo("last");
    left.get();
  }

  @Test
  void messagesThatQueueForABusyLinkDoNotPassItsLimit() throws Exception {
    open(serve());
    EventLoop loop = loops.next();
    Link busy = new LinkTransport(MutualTls.NONE).linkTo(channel.authority(), loop);
    await().until(() -> busy.greeting() != null);
    CompletableFuture<Boolean> queued = new CompletableFuture<>();
    loop.execute(queued::join);
    AtomicInteger turnedAway = new AtomicInteger();
    GetRequest message = get("echo").toBuilder().addKeys(randomBytes(1 << 20)).build();
    for (int i = 0; i < 20; i++) {
      busy.send(CacheGrpc.getGetMethod(), message, refused -> turnedAway.incrementAndGet());
    }
    queued.complete(true);
    await().until(() -> calls.get() + turnedAway.get() == 20);
    assertThat(turnedAway).hasPositiveValue();
  }

  @Test
  void anInterruptedThreadFinishesItsCallAndKeepsTheInterrupt() throws Exception {
    connect(serve());
    Thread.currentThread().interrupt();
    var answer = call(Way.SOCKET, get("echo"), LONG);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(answer.get().getNode()).isEqualTo("SOCKET");
  }

  @Test
  void theSocketOfAnotherNodeIsIgnored() throws Exception {
    connect("127.0.0.1:" + serve(INCARNATION + 1));
    assertThat(
            sockets.tryRun(new UnaryCall<>(channel, CacheGrpc.getGetMethod(), get("echo"), LONG)))
        .isFalse();
    assertThat(calls).hasValue(0);
    await().until(() -> connections.open().size() == 1);
  }

  @Test
  void closingLeavesNoConnection() throws Exception {
    connect(serve());
    call(Way.SOCKET, get("echo"), LONG).get();
    assertThat(connections.open()).hasSize(2);
    sockets.close();
    link.close();
    link.ended().get();
    await().until(() -> connections.open().isEmpty());
  }

  private String serve() throws IOException {
    return "127.0.0.1:" + serve(INCARNATION);
  }

  private int serve(long incarnationOnSocket) throws IOException {
    String path = directory.resolve("socket").toString();
    TcpServer unix =
        new TcpServer(
            new DomainSocketAddress(path),
            loops,
            NativeSockets.unixServerChannel().orElseThrow(),
            connections,
            protocol(Way.SOCKET, incarnationOnSocket, ""));
    opened.register(unix::close);
    Server server =
        new LinkTransport(MutualTls.NONE)
            .alsoAccepting(
                GrpcTransport.server(new InetSocketAddress("127.0.0.1", 0)),
                loops,
                loops,
                (accepted, mayCall) ->
                    connections.admit(accepted, protocol(Way.LINK, INCARNATION, path)))
            .addService(new GrpcSide())
            .build()
            .start();
    opened.register(server::shutdownNow);
    return server.getPort();
  }

  private LinkProtocol protocol(Way way, long incarnation, String path) {
    return new LinkProtocol(
        List.of(LinkHandler.of(CacheGrpc.getGetMethod(), request -> answer(way, request))),
        incarnation,
        path);
  }

  private CompletableFuture<GetResponse> answer(Way way, GetRequest request) {
    calls.incrementAndGet();
    String name = request.getKeys(0).toStringUtf8();
    if (!name.equals("echo") && !name.equals("large")) {
      Held call = new Held(name, new CompletableFuture<>());
      held.add(call);
      return call.answer();
    }
    GetResponse.Builder response = GetResponse.newBuilder().setNode(way.name());
    response
        .addResultsBuilder()
        .getValueBuilder()
        .setData(name.equals("large") ? randomBytes(15 << 20) : request.getKeysList().getLast());
    return completedFuture(response.build());
  }

  private void open(String address) {
    channel = GrpcTransport.channel(address).build();
    opened.register(channel::shutdownNow);
    link = new LinkTransport(MutualTls.NONE).linkTo(address, loops.next());
    opened.register(link::close);
    sockets = new LocalSocketPool(link);
    opened.register(sockets::close);
  }

  private void connect(String address) {
    open(address);
    await().until(() -> link.greeting() != null);
  }

  private CompletableFuture<GetResponse> call(Way way, GetRequest request, Duration timeout) {
    var call = new UnaryCall<>(channel, CacheGrpc.getGetMethod(), request, timeout);
    switch (way) {
      case SOCKET -> assertThat(sockets.tryRun(call)).isTrue();
      case LINK -> link.start(call);
      case GRPC -> {
        link.close();
        await().until(() -> link.greeting() == null);
        link.start(call);
      }
    }
    return call.result();
  }

  private static GetRequest get(String name) {
    return GetRequest.newBuilder().addKeys(ByteString.copyFromUtf8(name)).build();
  }

  private static ByteString randomBytes(int length) {
    byte[] bytes = new byte[length];
    new SplittableRandom(length).nextBytes(bytes);
    return ByteString.copyFrom(bytes);
  }

  private static Status.Code codeOf(CompletableFuture<?> call) {
    return call.handle((result, failure) ->
            failure == null ? Status.Code.OK : Status.fromThrowable(failure).getCode())
        .join();
  }

  private static ConditionFactory await() {
    return Awaitility.await().atMost(LONG).pollInterval(Duration.ofMillis(5));
  }

  /** The same answers by gRPC. */
  private final class GrpcSide extends CacheGrpc.CacheImplBase {
    @Override
    public void get(GetRequest request, StreamObserver<GetResponse> response) {
      GrpcCacheService.answer(() -> answer(Way.GRPC, request), response);
    }
  }
}
