package dev.shoal.node.holder;

import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.protocol.routing.AttachedNodes;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The requests that a partition has sent to other nodes and that await an answer. Each is resent
 * until it is answered or times out.
 */
public final class PendingPeerCalls {
  private static final long RETRY_DELAY_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  /**
   * How long a call may take in all, and how long it waits for an answer before it resends its
   * request.
   */
  public record Timeouts(long timeoutNanos, long resendNanos) {
    public static Timeouts ofMillis(long timeoutMillis, long resendMillis) {
      return new Timeouts(
          TimeUnit.MILLISECONDS.toNanos(timeoutMillis),
          TimeUnit.MILLISECONDS.toNanos(resendMillis));
    }
  }

  /** The caller's side of one request. */
  public interface Call {
    /**
     * Sends or resends the request. The given message already has the key's hash and the call's
     * number.
     */
    void ask(KeyMessage.Builder message);

    /**
     * Handles an answer. Returns true if the call is finished, or false to have the request sent
     * again at once.
     */
    boolean answered(int from, KeyMessage answer);

    void timedOut();
  }

  private static final class PendingCall {
    final long id;
    final long hash;
    final Call call;
    final long deadline;
    final long resendNanos;
    long askAt;

    /** The key's home when the request was last sent. */
    int home;

    PendingCall(long id, long hash, Call call, long deadline, long resendNanos) {
      this.id = id;
      this.hash = hash;
      this.call = call;
      this.deadline = deadline;
      this.resendNanos = resendNanos;
    }
  }

  private final EventContext context;
  private final Long2ObjectMap<PendingCall> open = new Long2ObjectLinkedOpenHashMap<>();
  private long lastId;

  public PendingPeerCalls(EventContext context) {
    this.context = context;
  }

  public void start(long hash, Timeouts timeouts, Call call) {
    PendingCall started =
        new PendingCall(
            ++lastId, hash, call, context.now() + timeouts.timeoutNanos, timeouts.resendNanos);
    open.put(started.id, started);
    ask(started);
  }

  /**
   * Sends a request to the key's home, which is looked up anew for each attempt. {@code done}
   * receives the answer, or null after a timeout.
   */
  public void askHome(
      long hash,
      Timeouts timeouts,
      KeyMessage.Builder question,
      Consumer<@Nullable KeyMessage> done) {
    start(
        hash,
        timeouts,
        new Call() {
          @Override
          public void ask(KeyMessage.Builder message) {
            context.send(
                context.view().homeOf(hash), question.setHash(hash).setCall(message.getCall()));
          }

          @Override
          public boolean answered(int from, KeyMessage answer) {
            if (AttachedNodes.isAttached(from)) {
              return false;
            }
            done.accept(answer);
            return true;
          }

          @Override
          public void timedOut() {
            done.accept(null);
          }
        });
  }

  public void answered(int from, KeyMessage answer) {
    PendingCall asked = open.get(answer.getCall());
    if (asked == null || asked.hash != answer.getHash()) {
      return;
    }
    if (answer.hasRetry()) {
      asked.askAt = Math.min(asked.askAt, context.now() + RETRY_DELAY_NANOS);
    } else if (asked.call.answered(from, answer)) {
      open.remove(asked.id);
    } else {
      ask(asked);
    }
  }

  /** Has the next tick resend each request whose key has another home than when it was sent. */
  public void resendIfMoved() {
    for (PendingCall asked : open.values()) {
      if (asked.home != context.view().homeOf(asked.hash)) {
        asked.askAt = context.now();
      }
    }
  }

  public void tick() {
    if (open.isEmpty()) {
      return;
    }
    for (PendingCall asked : List.copyOf(open.values())) {
      if (context.now() >= asked.deadline) {
        open.remove(asked.id);
        asked.call.timedOut();
      } else if (context.now() >= asked.askAt) {
        ask(asked);
      }
    }
  }

  private void ask(PendingCall asked) {
    asked.askAt = context.now() + asked.resendNanos;
    asked.home = context.view().homeOf(asked.hash);
    asked.call.ask(EventContext.about(asked.hash, asked.id));
  }
}
