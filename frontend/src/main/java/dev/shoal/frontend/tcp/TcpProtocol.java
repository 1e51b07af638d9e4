package dev.shoal.frontend.tcp;

import com.google.protobuf.ByteString;
import io.netty.buffer.ByteBuf;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A request-reply protocol that a {@link TcpServer} serves. Any thread may call its methods. */
public interface TcpProtocol {
  /** The protocol's name, for error messages. */
  String name();

  /** Returns the reply for a client that is about to be closed because the server is full. */
  byte[] tooManyConnectionsReply(int maxConnections);

  /** Creates the protocol's state for a new connection. */
  Session newSession();

  /**
   * Parses and starts the commands of one connection. Only the connection's event loop calls it,
   * but the connection may move to another loop between two calls.
   */
  interface Session {
    /**
     * Consumes at least one command from the input, and gives {@code replies} at most one reply for
     * all that it consumed. The input is valid only during the call.
     *
     * @return false if the input holds no whole command yet
     */
    boolean startNext(ByteBuf input, ReplySink replies);

    /** Returns the most input that the next command can need, which bounds the input buffer. */
    long maxBytesOfNextCommand();

    /** Returns the memory of commands that were consumed and are kept to be run later. */
    default long queuedBytes() {
      return 0;
    }

    /** Returns whether the next command has to wait until one that is under way has ended. */
    default boolean isFull() {
      return false;
    }

    /** Sends what the server says before any command. */
    default void opened(ReplySink replies) {}

    /** Tells the client that the server is about to stop, if the protocol has a way to. */
    default void serverStopping(ReplySink replies) {}
  }

  /** Takes the replies of one connection. */
  interface ReplySink {
    /** Sends a reply that is ready now. The bytes are copied, so the array may be used again. */
    void reply(byte[] bytes, int offset, int length);

    /**
     * Runs {@code then} on the connection's event loop once the work has ended, with its result or
     * its failure. Other commands start meanwhile, until the session {@link Session#isFull}.
     */
    <T> void whenDone(CompletableFuture<T> work, BiConsumer<@Nullable T, @Nullable Throwable> then);

    /**
     * Sends a reply once it is ready, and starts no other command until then. An empty reply sends
     * nothing, and a failed one closes the connection.
     */
    void reply(CompletableFuture<ByteString> reply);

    /** Sends a last reply, which may be empty, and then closes the connection. */
    void replyAndClose(ByteString reply);
  }
}
