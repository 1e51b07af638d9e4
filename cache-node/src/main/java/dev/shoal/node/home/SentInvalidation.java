package dev.shoal.node.home;

import dev.shoal.fleet.v1.Invalidate;
import dev.shoal.node.home.HolderDirectory.Registration;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.node.store.ClockReading;
import java.util.concurrent.TimeUnit;

/** An invalidation of one copy, which is resent until it is acknowledged or given up. */
final class SentInvalidation {
  private static final long RESEND_INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(400);

  final long id;
  final Registration copy;
  final long since;
  private final Invalidate message;

  /** When to give it up, once it has been deferred. */
  long abandonAt;

  private long resendAt = ClockReading.NEVER;

  SentInvalidation(long id, Registration copy, Invalidate message, long since) {
    this.message = message;
    this.id = id;
    this.copy = copy;
    this.since = since;
  }

  void sendIfDue(EventContext context) {
    if (context.now() >= resendAt) {
      resendAt = context.now() + RESEND_INTERVAL_NANOS;
      context.send(copy.holder(), EventContext.about(copy.hash(), id).setInvalidate(message));
    }
  }
}
