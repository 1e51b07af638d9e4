package dev.shoal.frontend.redis;

import com.google.protobuf.ByteString;
import dev.shoal.frontend.api.CacheBackend;
import dev.shoal.frontend.tcp.ConnectionGroup;
import dev.shoal.frontend.tcp.TcpProtocol;
import io.netty.buffer.ByteBuf;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The Redis protocol, as far as caches use it, on top of a {@link CacheBackend}. */
public final class RedisProtocol implements TcpProtocol {
  private final RedisServerState server;

  /** Each event loop has a fast path of its own. A sidecar holds no copies, and so has none. */
  private final @Nullable Supplier<FastPathReads> fastPathOfThisThread;

  /** {@code connections} is the group that the protocol is served in, on which it reports. */
  public RedisProtocol(CacheBackend backend, ConnectionGroup connections) {
    server = new RedisServerState(backend, connections);
    fastPathOfThisThread = backend.perEventLoop(FastPathReads::new);
  }

  @Override
  public String name() {
    return "Redis";
  }

  @Override
  public byte[] tooManyConnectionsReply(int maxConnections) {
    return RespEncoder.encode(new RedisReply.Failed("ERR max number of clients reached"), false)
        .toByteArray();
  }

  @Override
  public Session newSession() {
    return new RedisSession();
  }

  private final class RedisSession implements Session {
    private final RedisConnection connection = new RedisConnection(server);
    private final RespParser parser = new RespParser();

    @Override
    public boolean startNext(ByteBuf input, ReplySink replies) {
      if (fastPathOfThisThread != null
          && parser.isBetweenCommands()
          && connection.batch == null
          && fastPathOfThisThread.get().answer(input, connection, replies)) {
        return true;
      }
      List<ByteString> words;
      try {
        words = parser.next(input);
      } catch (RedisException malformed) {
        replies.replyAndClose(encode(RedisReply.failed(malformed)));
        return true;
      }
      if (words != null && !words.isEmpty()) {
        start(new RedisCall(connection, words), replies);
      }
      return words != null;
    }

    @Override
    public long maxBytesOfNextCommand() {
      return RespParser.MAX_COMMAND_BYTES;
    }

    @Override
    public long queuedBytes() {
      MultiBatch batch = connection.batch;
      return batch == null ? 0 : batch.queuedBytes();
    }

    private void start(RedisCall call, ReplySink replies) {
      switch (call.name()) {
        case "quit" -> replies.replyAndClose(encode(RedisReply.OK));
        // The body of an HTTP request must not run as commands, as any web page can send one here.
        case "post", "host:" -> replies.replyAndClose(ByteString.EMPTY);
        default -> replies.reply(RedisCommandTable.run(call).thenApply(this::encode));
      }
    }

    private ByteString encode(RedisReply reply) {
      return RespEncoder.encode(reply, connection.resp3);
    }
  }
}
