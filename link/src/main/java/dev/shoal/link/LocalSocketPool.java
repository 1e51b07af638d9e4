package dev.shoal.link;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Lends connections to the Unix socket of the node at the other end of a {@link Link}, if that node
 * is in this pod. Any thread may use it.
 */
public final class LocalSocketPool implements AutoCloseable {
  /** Further threads share the link, which sends their calls in batches. */
  private static final int MAX_SOCKETS = 32;

  private static final long RETRY_DELAY_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final Link link;
  private final Deque<LocalSocket> idle = new ArrayDeque<>();

  /** The greeting of the link's connection, to which all sockets of the pool belong. */
  private @Nullable Greeting node;

  private int sockets;
  private long retryAtNanos = System.nanoTime();
  private boolean closed;

  public LocalSocketPool(Link link) {
    this.link = link;
  }

  /**
   * Makes the call on the calling thread, and returns true once it has ended. Returns false, with
   * nothing sent, if no socket can take it.
   */
  public boolean tryRun(UnaryCall<?, ?> call) {
    Greeting server = link.greeting();
    LinkMethod method =
        server == null || server.socketPath().isEmpty() ? null : call.methodFor(server);
    if (server == null || method == null) {
      return false;
    }
    LocalSocket socket = borrow(server, call.deadlineNanos());
    if (socket == null) {
      return false;
    }
    boolean reusable = false;
    try {
      reusable = socket.run(call, method);
    } finally {
      giveBack(socket, server, reusable);
    }
    return true;
  }

  /** Closes the idle sockets now, and the others when their calls end. */
  @Override
  public synchronized void close() {
    closed = true;
    closeIdle();
  }

  private @Nullable LocalSocket borrow(Greeting server, long deadlineNanos) {
    synchronized (this) {
      if (!server.equals(node)) {
        closeIdle();
        node = server;
      }
      if (!idle.isEmpty()) {
        return idle.pop();
      }
      if (closed || sockets == MAX_SOCKETS || System.nanoTime() - retryAtNanos < 0) {
        return null;
      }
      sockets++;
    }
    try {
      return LocalSocket.open(server, deadlineNanos);
    } catch (IOException | RuntimeException elsewhere) {
      synchronized (this) {
        sockets--;
        retryAtNanos = System.nanoTime() + RETRY_DELAY_NANOS;
      }
      return null;
    }
  }

  private synchronized void giveBack(LocalSocket socket, Greeting server, boolean reusable) {
    if (reusable && !closed && server.equals(node)) {
      idle.push(socket);
    } else {
      socket.close();
      sockets--;
    }
  }

  private void closeIdle() {
    idle.forEach(LocalSocket::close);
    sockets -= idle.size();
    idle.clear();
  }
}
