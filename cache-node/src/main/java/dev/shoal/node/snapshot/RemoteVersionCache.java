package dev.shoal.node.snapshot;

import dev.shoal.fleet.v1.Invalidation;
import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.News;
import dev.shoal.fleet.v1.SnapshotMessage;
import dev.shoal.fleet.v1.Subscription;
import dev.shoal.memory.VersionHeader;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.node.store.ClockReading;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Caches versions that were fetched from other homes, following Pimentel, "Enhancing Locality via
 * Caching in the GMU Protocol" (2013).
 *
 * <p>A version is valid through a position of its home's log if no later version of the key has a
 * position up to that one. All the cached versions from one home share one such position, which
 * each piece of news from that home advances. When the news names a key as changed, that key's
 * version keeps the validity that it had, and moves to a {@link ReplacedVersionBuffer}.
 */
final class RemoteVersionCache {
  /**
   * How long a home's news stays recent enough for a transaction to start from. It is counted from
   * when this node asked for the news, so a delayed answer cannot lengthen it.
   */
  private static final long MAX_NEWS_AGE_NANOS = TimeUnit.SECONDS.toNanos(2);

  private static final long RENEWAL_INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  private static final class Feed {
    long cursor;
    long validThrough;
    long askedAt = ClockReading.NEVER;

    /**
     * The number of the current unbroken run of news. A gap in the news begins a new run, and
     * versions from earlier runs are ignored because they may have changed in the gap.
     */
    long run = -1;
  }

  private final EventContext context;
  private final LatestVersionStore latestVersions;
  private final Invalidation scheme;
  private final ReplacedVersionBuffer replaced;
  private final Map<Integer, Feed> feeds = new TreeMap<>();
  private CommitVectorClock known = CommitVectorClock.startOf(0);
  private long lastRun = VersionHeader.AT_HOME;
  private long renewAt = ClockReading.NEVER;

  RemoteVersionCache(
      EventContext context,
      LatestVersionStore latestVersions,
      Invalidation scheme,
      long replacedBytes) {
    this.context = context;
    this.latestVersions = latestVersions;
    this.scheme = scheme;
    replaced = new ReplacedVersionBuffer(replacedBytes, version -> {});
  }

  void startEpoch(int epoch) {
    feeds.clear();
    replaced.clear();
    known = CommitVectorClock.startOf(epoch);
  }

  /** Returns a clock that covers every commit that this node has heard of from other homes. */
  CommitVectorClock known() {
    return known;
  }

  void learn(CommitVectorClock clock) {
    known = clock.epoch() == known.epoch() ? known.merge(clock) : known;
  }

  /**
   * Builds a request to a home. The request also renews this node's subscription to that home's
   * news.
   */
  KeyMessage.Builder request(int home, KeyMessage.Builder message, SnapshotMessage.Builder body) {
    body.setEpoch(known.epoch());
    if (scheme != Invalidation.INVALIDATION_NONE && home != context.view().self()) {
      Feed feed = feeds.computeIfAbsent(home, none -> new Feed());
      body.setSubscription(
          Subscription.newBuilder()
              .setScheme(scheme)
              .setCursor(feed.cursor)
              .setAskedAt(context.now()));
    }
    return message.setSnapshot(body);
  }

  /**
   * Returns the snapshot with its entry for the home fixed, as it must be to read that home's
   * versions from this cache. Returns null if the home's news is too old for that.
   */
  @Nullable TransactionSnapshot fix(TransactionSnapshot snapshot, int home) {
    Feed feed = feeds.get(home);
    if (snapshot.hasReadAt(home)) {
      return snapshot;
    }
    return feed == null || context.now() - MAX_NEWS_AGE_NANOS >= feed.askedAt
        ? null
        : snapshot.readingAt(home, feed.validThrough);
  }

  /**
   * Returns the version that the home itself would give to this snapshot, or null if the cache
   * cannot tell. The snapshot's entry for the home must already be fixed.
   */
  @Nullable VersionedValue find(long hash, int home, TransactionSnapshot snapshot) {
    Feed feed = feeds.get(home);
    long position = snapshot.clock().at(home);
    VersionedValue current =
        feed == null || feed.validThrough < position ? null : current(hash, feed);
    if (current != null && snapshot.maySee(current.creation())) {
      latestVersions.countRead(hash);
      return current;
    }
    for (ReplacedVersionBuffer.Entry older : replaced.newestFirst(hash)) {
      if (older.validThrough() >= position && snapshot.maySee(older.version().creation())) {
        return older.version();
      }
    }
    return null;
  }

  /** Returns the run of the home's cached versions, if they are valid through this position. */
  OptionalLong runValidThrough(int home, long position) {
    Feed feed = feeds.get(home);
    return feed != null && feed.cursor != 0 && feed.validThrough >= position
        ? OptionalLong.of(feed.run)
        : OptionalLong.empty();
  }

  /**
   * Caches a version that was the latest when the home sent the given news. If later news has
   * already arrived, the version may be out of date and is not cached.
   */
  void offer(long hash, VersionedValue version, int home, News news) {
    Feed feed = feeds.get(home);
    if (feed != null && feed.cursor != 0 && feed.cursor == news.getCursor()) {
      latestVersions.put(hash, version, feed.run);
    }
  }

  void receive(int home, News news) {
    Feed feed = feeds.get(home);
    long unknown = feed == null ? 0 : news.getCursor() - feed.cursor;
    if (feed == null || (unknown > news.getHashesCount() && !news.getGap())) {
      return;
    }
    if (unknown > 0 && news.getGap()) {
      feed.run = ++lastRun;
    } else {
      for (long left = unknown; left > 0; left--) {
        invalidate(news.getHashes((int) (news.getHashesCount() - left)), home, feed);
      }
    }
    feed.cursor = Math.max(feed.cursor, news.getCursor());
    feed.validThrough = Math.max(feed.validThrough, news.getClosed());
    feed.askedAt = news.hasAskedAt() ? Math.max(feed.askedAt, news.getAskedAt()) : feed.askedAt;
    learn(CommitVectorClock.of(news.getLatest()));
  }

  void tick() {
    replaced.trim(context.now());
    if (context.now() >= renewAt && scheme != Invalidation.INVALIDATION_LAZY) {
      renewAt = context.now() + RENEWAL_INTERVAL_NANOS;
      for (int home : feeds.keySet()) {
        context.send(home, request(home, EventContext.about(0, 0), SnapshotMessage.newBuilder()));
      }
    }
  }

  private void invalidate(long hash, int home, Feed feed) {
    // A commit from the previous epoch can name a key that has since moved to another home, perhaps
    // to this node. The item under that hash is then not this home's to invalidate.
    if (context.view().homeOf(hash) != home) {
      return;
    }
    VersionedValue current = current(hash, feed);
    if (current != null) {
      replaced.add(
          new ReplacedVersionBuffer.Entry(hash, current, feed.validThrough, context.now()));
    }
    latestVersions.remove(hash);
  }

  private @Nullable VersionedValue current(long hash, Feed feed) {
    LatestVersionStore.Item item = latestVersions.get(hash);
    return item != null && item.run() == feed.run ? item.version() : null;
  }
}
