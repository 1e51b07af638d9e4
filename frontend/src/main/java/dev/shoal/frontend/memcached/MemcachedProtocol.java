package dev.shoal.frontend.memcached;

import dev.shoal.frontend.api.AtomicUpdates;
import dev.shoal.frontend.api.CacheBackend;
import dev.shoal.frontend.tcp.ConnectionGroup;
import dev.shoal.frontend.tcp.TcpProtocol;
import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The memcached text, meta and binary protocols, on top of a {@link CacheBackend}. */
public final class MemcachedProtocol implements TcpProtocol {
  private final MemcachedOperations.Shared shared;

  /** Each event loop has a fast path of its own. A sidecar holds no copies, and so has none. */
  private final @Nullable Supplier<FastPathGets> fastPathOfThisThread;

  /** {@code connections} is the group that the protocol is served in, on which it reports. */
  public MemcachedProtocol(CacheBackend backend, ConnectionGroup connections) {
    this(backend, connections, FlushScheduler::systemTimer);
  }

  MemcachedProtocol(
      CacheBackend backend,
      ConnectionGroup connections,
      Function<Duration, CompletableFuture<?>> timer) {
    MemcachedStats stats = new MemcachedStats(backend, connections);
    shared =
        new MemcachedOperations.Shared(
            backend,
            new AtomicUpdates(backend.cache()),
            stats,
            new FlushScheduler(backend.cache(), timer));
    fastPathOfThisThread = backend.perEventLoop(copies -> new FastPathGets(copies, stats));
  }

  @Override
  public String name() {
    return "memcached";
  }

  @Override
  public byte[] tooManyConnectionsReply(int maxConnections) {
    return TextCommandRunner.line(
            "SERVER_ERROR too many connections: the limit is " + maxConnections)
        .toByteArray();
  }

  @Override
  public Session newSession() {
    return new MemcachedSession();
  }

  /** As in memcached, the first byte of a connection decides whether it is binary. */
  private final class MemcachedSession implements Session {
    private final MemcachedOperations operations = new MemcachedOperations(shared);
    private final TextCommandRunner runner = new TextCommandRunner(operations);
    private final TextCommandParser parser = new TextCommandParser();
    private boolean negotiated;
    private @Nullable BinarySession binary;

    @Override
    public boolean startNext(ByteBuf input, ReplySink replies) {
      if (!negotiated) {
        negotiated = true;
        binary =
            input.getByte(input.readerIndex()) == BinaryRequest.MAGIC
                ? new BinarySession(operations)
                : null;
      }
      return binary == null ? startText(input, replies) : binary.startNext(input, replies);
    }

    private boolean startText(ByteBuf input, ReplySink replies) {
      if (fastPathOfThisThread != null && parser.isBetweenCommands()) {
        FastPathGets fastPath = fastPathOfThisThread.get();
        if (fastPath.answer(input, operations.context().getRequestType())) {
          replies.reply(fastPath.reply(), 0, fastPath.replyLength());
          return true;
        }
      }
      MemcachedCommand command = parser.next(input);
      if (command == null) {
        return false;
      }
      if (command instanceof MemcachedCommand.Close) {
        // The reply to this command never waits for the cache.
        replies.replyAndClose(runner.run(command).join());
      } else {
        replies.reply(runner.run(command));
      }
      return true;
    }

    @Override
    public long maxBytesOfNextCommand() {
      return binary == null ? parser.maxBytesOfNextCommand() : binary.maxBytesOfNextCommand();
    }
  }
}
