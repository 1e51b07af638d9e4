package dev.shoal.frontend.memcached;

import dev.shoal.frontend.api.CacheApi;
import dev.shoal.frontend.api.LocalCopyAccess;
import dev.shoal.frontend.tcp.TcpProtocol;
import io.netty.buffer.ByteBuf;
import io.netty.util.concurrent.FastThreadLocal;
import java.time.InstantSource;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The memcached text and meta protocols, on top of a {@link CacheApi}. */
public final class MemcachedProtocol implements TcpProtocol {
  private final CommandRunner runner;

  /** Each event loop has a fast path of its own. A sidecar holds no copies, and so has none. */
  private final @Nullable Supplier<FastPathGets> fastPathOfThisThread;

  /**
   * Creates the protocol for one cache.
   *
   * @param localCopies called once on each event loop, or null if this program holds no copies that
   *     may be read directly
   */
  public MemcachedProtocol(CacheApi cache, @Nullable Supplier<LocalCopyAccess> localCopies) {
    this(
        new CommandRunner(cache, InstantSource.system()),
        localCopies == null ? null : fastPathPerThread(localCopies));
  }

  MemcachedProtocol(CommandRunner runner, @Nullable Supplier<FastPathGets> fastPathOfThisThread) {
    this.runner = runner;
    this.fastPathOfThisThread = fastPathOfThisThread;
  }

  @Override
  public String name() {
    return "memcached";
  }

  @Override
  public byte[] tooManyConnectionsReply(int maxConnections) {
    return CommandRunner.line("SERVER_ERROR too many connections: the limit is " + maxConnections)
        .toByteArray();
  }

  @Override
  public Session newSession() {
    return new MemcachedSession();
  }

  private static Supplier<FastPathGets> fastPathPerThread(Supplier<LocalCopyAccess> localCopies) {
    return new FastThreadLocal<FastPathGets>() {
          @Override
          protected FastPathGets initialValue() {
            return new FastPathGets(localCopies.get());
          }
        }
        ::get;
  }

  private final class MemcachedSession implements Session {
    private final CommandParser parser = new CommandParser();

    @Override
    public boolean startNext(ByteBuf input, ReplySink replies) {
      if (fastPathOfThisThread != null && parser.isBetweenCommands()) {
        FastPathGets fastPath = fastPathOfThisThread.get();
        if (fastPath.answer(input)) {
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
      return parser.maxBytesOfNextCommand();
    }
  }
}
