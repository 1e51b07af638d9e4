package dev.shoal.node.snapshot;

import dev.shoal.fleet.v1.Invalidation;
import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.News;
import dev.shoal.fleet.v1.Retry;
import dev.shoal.fleet.v1.SnapshotMessage;
import dev.shoal.fleet.v1.Subscription;
import dev.shoal.node.messaging.EventContext;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;

/**
 * Sends a home's answers, and tells subscribers which keys its commits have changed. That news is
 * attached to answers, and depending on the invalidation scheme is also sent by itself. Lost news
 * leaves a subscriber behind but never wrong, and the answer to its next request fills the gap.
 */
final class AnswerAndNewsSender {
  private static final long BATCH_INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(50);
  private static final long SUBSCRIPTION_TIMEOUT_NANOS = TimeUnit.SECONDS.toNanos(2);

  /**
   * A subscriber's scheme, how far the news that was sent to it reaches, and when it last renewed
   * its subscription.
   */
  private record Subscriber(Invalidation scheme, long cursor, long closed, long heardAt) {}

  private final EventContext context;
  private final CommitLog log;
  private final Map<Integer, Subscriber> subscribers = new TreeMap<>();
  private long batchedAt;

  AnswerAndNewsSender(EventContext context, CommitLog log) {
    this.context = context;
    this.log = log;
  }

  void startEpoch() {
    subscribers.clear();
    batchedAt = context.now();
  }

  void send(int to, KeyMessage request, SnapshotMessage.Builder answer) {
    SnapshotMessage asked = request.getSnapshot();
    if (asked.hasSubscription() && asked.getEpoch() == log.epoch()) {
      Subscription subscription = asked.getSubscription();
      answer.setNews(log.newsSince(subscription.getCursor()).setAskedAt(subscription.getAskedAt()));
      subscribers.put(
          to, new Subscriber(subscription.getScheme(), log.cursor(), log.closed(), context.now()));
    }
    context.send(to, EventContext.about(request).setSnapshot(answer.setEpoch(log.epoch())));
  }

  void askAgain(int to, KeyMessage request) {
    context.send(to, EventContext.about(request).setRetry(Retry.getDefaultInstance()));
  }

  /** Sends the news that is due. The caller must call this at the end of each event. */
  void publish() {
    boolean batchIsDue = context.now() - batchedAt >= BATCH_INTERVAL_NANOS;
    if (batchIsDue) {
      batchedAt = context.now();
      subscribers
          .values()
          .removeIf(sent -> context.now() - sent.heardAt() > SUBSCRIPTION_TIMEOUT_NANOS);
    }
    for (var subscriber : subscribers.entrySet()) {
      Subscriber sent = subscriber.getValue();
      boolean due =
          sent.scheme() == Invalidation.INVALIDATION_EAGER
              || (sent.scheme() == Invalidation.INVALIDATION_BATCH && batchIsDue);
      if (due && (sent.cursor() != log.cursor() || sent.closed() != log.closed())) {
        News.Builder news = log.newsSince(sent.cursor());
        SnapshotMessage.Builder message = SnapshotMessage.newBuilder().setEpoch(log.epoch());
        context.send(
            subscriber.getKey(), EventContext.about(0, 0).setSnapshot(message.setNews(news)));
        subscriber.setValue(
            new Subscriber(sent.scheme(), log.cursor(), log.closed(), sent.heardAt()));
      }
    }
  }
}
