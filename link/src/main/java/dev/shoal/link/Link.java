package dev.shoal.link;

import com.google.protobuf.MessageLite;
import io.grpc.MethodDescriptor;
import io.netty.channel.Channel;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A pipelined connection to one node or sidecar, which is opened again when it has broken. Any
 * thread may use it.
 *
 * <p>A link only saves time. Nothing waits for it: what it cannot take at once goes by gRPC. That
 * also covers a server of an older release, and a proxy that passes only HTTP/2.
 */
public final class Link implements AutoCloseable {
  private static final long MIN_BACKOFF_NANOS = TimeUnit.MILLISECONDS.toNanos(50);
  private static final long MAX_BACKOFF_NANOS = TimeUnit.SECONDS.toNanos(1);

  /**
   * A server that accepts the connection and then sends no greeting is asked more rarely, because
   * it may log each attempt.
   */
  private static final long MAX_BACKOFF_IF_UNGREETED_NANOS = TimeUnit.MINUTES.toNanos(1);

  private final LinkEndpoint endpoint;
  private final CompletableFuture<Boolean> ended = new CompletableFuture<>();

  /** Set from when a connection is asked for until it has ended. */
  private final AtomicBoolean inUse = new AtomicBoolean();

  private volatile @Nullable LinkConnection connection;
  private volatile long retryAtNanos = System.nanoTime();
  private volatile boolean closed;
  private long backoffNanos = MIN_BACKOFF_NANOS;

  /** Creates a link, which connects when it is first used. */
  public Link(LinkEndpoint endpoint) {
    this.endpoint = endpoint;
  }

  /**
   * Returns the server's greeting while the link is up. Otherwise it returns null, and starts to
   * connect if an attempt is due.
   */
  public @Nullable Greeting greeting() {
    LinkConnection current = connection;
    Greeting greeting = current == null ? null : current.greeting();
    if (greeting == null) {
      connectIfDue();
    }
    return greeting;
  }

  /** Sends the call on the link if it can, and otherwise by gRPC. */
  public void start(UnaryCall<?, ?> call) {
    Greeting server = greeting();
    LinkConnection current = connection;
    if (server == null
        || current == null
        || call.methodFor(server) == null
        || !runOnLoop(() -> current.start(call))) {
      call.sendByGrpc();
    }
  }

  /**
   * Sends a message that wants no reply, with no promise of delivery. If the link is down or backed
   * up, or cannot carry the message, {@code otherwise} gets it, on this thread or on the link's.
   */
  public <Q extends MessageLite> void send(
      MethodDescriptor<Q, ?> descriptor, Q message, Consumer<Q> otherwise) {
    Greeting server = greeting();
    LinkConnection current = connection;
    LinkMethod method = server == null ? null : server.methodFor(descriptor, message);
    if (method == null
        || current == null
        || !current.hasRoom()
        || !runOnLoop(() -> {
          // Other threads may have queued any number of messages since the room was checked.
          if (!current.trySend(method, message)) {
            otherwise.accept(message);
          }
        })) {
      otherwise.accept(message);
    }
  }

  /** Completes when the link is closed and its last call has ended. */
  public CompletableFuture<?> ended() {
    return ended;
  }

  /** Closes the link once the calls under way have ended. */
  @Override
  public void close() {
    closed = true;
    boolean queued =
        runOnLoop(() -> {
          LinkConnection current = connection;
          if (current == null) {
            ended.complete(true);
          } else {
            current.leave();
          }
        });
    if (!queued) {
      ended.complete(true);
    }
  }

  /** Returns false if the event loop has stopped. */
  private boolean runOnLoop(Runnable task) {
    if (endpoint.loop().inEventLoop()) {
      task.run();
      return true;
    }
    try {
      endpoint.loop().execute(task);
      return true;
    } catch (RejectedExecutionException stopped) {
      return false;
    }
  }

  /** Starts to connect, unless the link is connected or is backing off. */
  public void connectIfDue() {
    if (!closed
        && !inUse.get()
        && System.nanoTime() - retryAtNanos >= 0
        && inUse.compareAndSet(false, true)) {
      runOnLoop(this::connect);
    }
  }

  private void connect() {
    if (closed || endpoint.loop().isShuttingDown()) {
      return;
    }
    endpoint
        .connect(this::onConnected)
        .addListener(attempt -> {
          if (!attempt.isSuccess()) {
            onEnded(Math.min(2 * backoffNanos, MAX_BACKOFF_NANOS));
          }
        });
  }

  private void onConnected(Channel channel) {
    LinkConnection opened = new LinkConnection(channel);
    connection = opened;
    channel.pipeline().addLast(opened);
    channel
        .closeFuture()
        .addListener(end -> {
          connection = null;
          opened.end();
          onEnded(
              opened.wasGreeted()
                  ? MIN_BACKOFF_NANOS
                  : Math.min(2 * backoffNanos, MAX_BACKOFF_IF_UNGREETED_NANOS));
        });
    if (closed) {
      opened.leave();
    }
  }

  private void onEnded(long nextBackoffNanos) {
    backoffNanos = nextBackoffNanos;
    retryAtNanos = System.nanoTime() + backoffNanos;
    inUse.set(false);
    if (closed) {
      ended.complete(true);
    }
  }
}
