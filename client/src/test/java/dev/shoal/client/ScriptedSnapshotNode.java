package dev.shoal.client;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.Abort;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.CommitRequest;
import dev.shoal.cache.v1.CommitResponse;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.SnapshotGetRequest;
import dev.shoal.cache.v1.SnapshotGetResponse;
import dev.shoal.cache.v1.Value;
import io.grpc.Server;
import io.grpc.Status;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * Records the calls of transactions, and answers as a test tells it to. It applies no commit. Its
 * snapshots are named after the call that gave them out, as in "read 1" and "commit 2".
 */
final class ScriptedSnapshotNode extends CacheGrpc.CacheImplBase {
  final List<SnapshotGetRequest> reads = new CopyOnWriteArrayList<>();
  final List<CommitRequest> commits = new CopyOnWriteArrayList<>();

  /** Each call takes the next of these, and succeeds once there are none. */
  final Queue<Abort> readAborts = new ConcurrentLinkedQueue<>();

  final Queue<Abort> commitAborts = new ConcurrentLinkedQueue<>();

  /** What every call fails with, unless it is OK. */
  volatile Status status = Status.OK;

  private final Map<ByteString, GetResult> results = new ConcurrentHashMap<>();
  private final Server server;

  ScriptedSnapshotNode() throws IOException {
    server =
        NettyServerBuilder.forAddress(new InetSocketAddress("127.0.0.1", 0))
            .addService(this)
            .build()
            .start();
  }

  String address() {
    return "127.0.0.1:" + server.getPort();
  }

  void hold(String key, String data, long version) {
    Value.Builder value = Value.newBuilder().setData(ByteString.copyFromUtf8(data));
    results.put(
        ByteString.copyFromUtf8(key),
        GetResult.newBuilder().setValue(value).setVersion(version).build());
  }

  void stop() throws InterruptedException {
    server.shutdownNow().awaitTermination();
  }

  @Override
  public void snapshotGet(
      SnapshotGetRequest request, StreamObserver<SnapshotGetResponse> response) {
    reads.add(request);
    SnapshotGetResponse.Builder answer = SnapshotGetResponse.newBuilder().setNode("node-1");
    if (readAborts.isEmpty()) {
      answer.setSnapshot(ByteString.copyFromUtf8("read " + reads.size()));
      for (ByteString key : request.getKeysList()) {
        answer.addResults(results.getOrDefault(key, GetResult.getDefaultInstance()));
      }
    } else {
      answer.setAbort(readAborts.remove());
    }
    reply(response, answer.build());
  }

  @Override
  public void commit(CommitRequest request, StreamObserver<CommitResponse> response) {
    commits.add(request);
    CommitResponse.Builder answer = CommitResponse.newBuilder();
    if (commitAborts.isEmpty()) {
      answer.setSnapshot(ByteString.copyFromUtf8("commit " + commits.size()));
    } else {
      answer.setAbort(commitAborts.remove());
    }
    reply(response, answer.build());
  }

  private <T> void reply(StreamObserver<T> response, T answer) {
    if (status.isOk()) {
      response.onNext(answer);
      response.onCompleted();
    } else {
      response.onError(status.asException());
    }
  }
}
