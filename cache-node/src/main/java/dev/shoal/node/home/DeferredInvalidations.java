package dev.shoal.node.home;

import dev.shoal.node.membership.GrantedHeartbeatLeases;
import dev.shoal.node.messaging.EventContext;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * The invalidations for holders whose heartbeat lease has lapsed. No write waits for them. They are
 * resent for a while, because a holder that acknowledges them all may keep its other copies ({@link
 * GrantedHeartbeatLeases}).
 */
final class DeferredInvalidations {
  /** A holder that is silent for longer has been removed from the view, if control is running. */
  private static final long KEEP_NANOS = TimeUnit.SECONDS.toNanos(5);

  private final EventContext context;
  private final GrantedHeartbeatLeases grants;
  private final int maxSize;
  private final Map<Long, SentInvalidation> byId = new LinkedHashMap<>();

  DeferredInvalidations(EventContext context, GrantedHeartbeatLeases grants, int maxSize) {
    this.context = context;
    this.grants = grants;
    this.maxSize = maxSize;
  }

  /** Takes the invalidation, and returns true, if its holder's lease from this home has ended. */
  boolean tryToAdd(SentInvalidation invalidation) {
    int holder = invalidation.copy.holder();
    if (!grants.deferIfLapsed(holder, context.now())) {
      return false;
    }
    if (byId.size() < maxSize && context.view().member(holder) != null) {
      invalidation.abandonAt = context.now() + KEEP_NANOS;
      byId.put(invalidation.id, invalidation);
    } else {
      grants.endDeferred(holder, /* acknowledged= */ false);
    }
    return true;
  }

  void acknowledged(int holder, long id) {
    SentInvalidation invalidation = byId.get(id);
    if (invalidation != null && invalidation.copy.holder() == holder) {
      byId.remove(id);
      grants.endDeferred(holder, /* acknowledged= */ true);
    }
  }

  void tick() {
    for (Iterator<SentInvalidation> all = byId.values().iterator(); all.hasNext(); ) {
      SentInvalidation invalidation = all.next();
      if (context.now() >= invalidation.abandonAt) {
        all.remove();
        grants.endDeferred(invalidation.copy.holder(), /* acknowledged= */ false);
      } else {
        invalidation.sendIfDue(context);
      }
    }
  }
}
