package dev.shoal.client;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.BeginWriteRequest;
import dev.shoal.cache.v1.BeginWriteResponse;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.CompareAndSetRequest;
import dev.shoal.cache.v1.CompareAndSetResponse;
import dev.shoal.cache.v1.DeleteRequest;
import dev.shoal.cache.v1.DeleteResponse;
import dev.shoal.cache.v1.EndWriteRequest;
import dev.shoal.cache.v1.EndWriteResponse;
import dev.shoal.cache.v1.FillRequest;
import dev.shoal.cache.v1.FillResponse;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResponse;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.LeasedKey;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.cache.v1.RenewWriteRequest;
import dev.shoal.cache.v1.RenewWriteResponse;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.cache.v1.SetResponse;
import dev.shoal.cache.v1.Value;
import io.grpc.Attributes;
import io.grpc.BindableService;
import io.grpc.Server;
import io.grpc.ServerTransportFilter;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** The cache API over maps that a test can see. Its leases never expire. */
final class FakeFleet extends CacheGrpc.CacheImplBase implements AutoCloseable {
  static final Duration TEST_TIMEOUT = Duration.ofSeconds(60);

  final Map<String, Value> values = new ConcurrentHashMap<>();
  final Map<String, Long> fillLeases = new ConcurrentHashMap<>();
  final Map<String, Long> writeLeases = new ConcurrentHashMap<>();
  final List<GetRequest> gets = new CopyOnWriteArrayList<>();
  final List<FillRequest> fills = new CopyOnWriteArrayList<>();
  final List<String> deleted = new CopyOnWriteArrayList<>();
  final AtomicInteger renewals = new AtomicInteger();
  final AtomicInteger connections = new AtomicInteger();

  /** How many more reads of a value miss, as when its holder does not answer. */
  final AtomicInteger unansweredReads = new AtomicInteger();

  volatile int leaseMillis = 600_000;
  volatile int renewedMillis = 600_000;
  volatile boolean silent;

  private final Server server;
  private final int port;
  private long lastToken;

  FakeFleet(int wantedPort, BindableService... otherServices) throws IOException {
    this(wantedPort, Duration.ofDays(1), otherServices);
  }

  /** The server ends each connection gracefully at this age, as a node does when it drains. */
  FakeFleet(int wantedPort, Duration connectionAge, BindableService... otherServices)
      throws IOException {
    server =
        NettyServerBuilder.forAddress(new InetSocketAddress("127.0.0.1", wantedPort))
            .maxInboundMessageSize(ClientLimits.MESSAGE_BYTES)
            .maxConnectionAge(connectionAge.toMillis(), TimeUnit.MILLISECONDS)
            .addTransportFilter(
                new ServerTransportFilter() {
                  @Override
                  public Attributes transportReady(Attributes attributes) {
                    connections.incrementAndGet();
                    return attributes;
                  }
                })
            .addService(this)
            .addServices(Stream.of(otherServices).map(BindableService::bindService).toList())
            .build()
            .start();
    port = server.getPort();
  }

  int port() {
    return port;
  }

  /** A client that does not give up on a slow machine. */
  Shoal.Builder client() {
    return Shoal.builder()
        .address("127.0.0.1:" + port)
        .readTimeout(TEST_TIMEOUT)
        .writeTimeout(TEST_TIMEOUT)
        .fillWait(TEST_TIMEOUT);
  }

  @Override
  public synchronized void get(GetRequest request, StreamObserver<GetResponse> response) {
    gets.add(request);
    if (!silent) {
      GetResponse.Builder answer = GetResponse.newBuilder().setNode("node-1");
      request.getKeysList().forEach(k -> answer.addResults(read(name(k), request.getLease())));
      reply(response, answer.build());
    }
  }

  @Override
  public synchronized void fill(FillRequest request, StreamObserver<FillResponse> response) {
    fills.add(request);
    end(request.getEntriesList(), fillLeases);
    reply(response, FillResponse.getDefaultInstance());
  }

  @Override
  public synchronized void set(SetRequest request, StreamObserver<SetResponse> response) {
    request.getEntriesList().forEach(entry -> values.put(name(entry.getKey()), entry.getValue()));
    reply(response, SetResponse.getDefaultInstance());
  }

  @Override
  public synchronized void delete(DeleteRequest request, StreamObserver<DeleteResponse> response) {
    request.getKeysList().forEach(key -> values.remove(name(key)));
    request.getKeysList().forEach(key -> deleted.add(name(key)));
    reply(response, DeleteResponse.getDefaultInstance());
  }

  @Override
  public synchronized void compareAndSet(
      CompareAndSetRequest request, StreamObserver<CompareAndSetResponse> response) {
    String key = name(request.getKey());
    boolean applied = versionOf(key) == request.getExpectedVersion();
    if (applied) {
      values.compute(key, (same, old) -> request.hasValue() ? request.getValue() : null);
    }
    reply(response, CompareAndSetResponse.newBuilder().setApplied(applied).build());
  }

  @Override
  public synchronized void beginWrite(
      BeginWriteRequest request, StreamObserver<BeginWriteResponse> response) {
    BeginWriteResponse.Builder answer = BeginWriteResponse.newBuilder().setLeaseMillis(leaseMillis);
    for (ByteString key : request.getKeysList()) {
      values.remove(name(key));
      fillLeases.remove(name(key));
      writeLeases.put(name(key), ++lastToken);
      answer.addLeases(lastToken);
    }
    reply(response, answer.build());
  }

  @Override
  public synchronized void renewWrite(
      RenewWriteRequest request, StreamObserver<RenewWriteResponse> response) {
    RenewWriteResponse.Builder answer =
        RenewWriteResponse.newBuilder().setLeaseMillis(renewedMillis);
    request
        .getEntriesList()
        .forEach(e -> answer.addRenewed(writeLeases.containsValue(e.getLease())));
    renewals.incrementAndGet();
    reply(response, answer.build());
  }

  @Override
  public synchronized void endWrite(
      EndWriteRequest request, StreamObserver<EndWriteResponse> response) {
    end(request.getEntriesList(), writeLeases);
    reply(response, EndWriteResponse.getDefaultInstance());
  }

  @Override
  public void close() {
    try {
      server.shutdownNow().awaitTermination();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private GetResult.Builder read(String key, boolean lease) {
    GetResult.Builder result = GetResult.newBuilder().setOutcome(Outcome.OUTCOME_MISS);
    if (values.containsKey(key)) {
      return unansweredReads.getAndUpdate(left -> Math.max(0, left - 1)) > 0
          ? result
          : result
              .setOutcome(Outcome.OUTCOME_LOCAL)
              .setValue(values.get(key))
              .setVersion(versionOf(key));
    }
    if (!lease || writeLeases.containsKey(key)) {
      return result;
    }
    return fillLeases.putIfAbsent(key, ++lastToken) == null
        ? result.setLease(lastToken)
        : result.setOutcome(Outcome.OUTCOME_FILLING);
  }

  private void end(List<LeasedKey> entries, Map<String, Long> leases) {
    for (LeasedKey entry : entries) {
      if (leases.remove(name(entry.getKey()), entry.getLease()) && entry.hasValue()) {
        values.put(name(entry.getKey()), entry.getValue());
      }
    }
  }

  private long versionOf(String key) {
    return values.containsKey(key) ? 1 + Integer.toUnsignedLong(values.get(key).hashCode()) : 0;
  }

  private static String name(ByteString key) {
    return key.toStringUtf8();
  }

  private static <T> void reply(StreamObserver<T> response, T answer) {
    response.onNext(answer);
    response.onCompleted();
  }
}
