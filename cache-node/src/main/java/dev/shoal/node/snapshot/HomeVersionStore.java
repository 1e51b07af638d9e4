package dev.shoal.node.snapshot;

import dev.shoal.memory.VersionHeader;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.node.store.NodeStore;
import dev.shoal.protocol.hashing.WireHashes;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * The multi-version store for the keys whose home is this node. A key's latest version is in the
 * {@link LatestVersionStore}, and its earlier ones stay for a while in a {@link
 * ReplacedVersionBuffer}. A key that is in neither has been absent since the clock {@code floor}.
 *
 * <p>An eviction is treated as a delete that the home commits by itself, and a snapshot that needs
 * the evicted value gets {@link VersionedValue#LOST}. An eviction must not take effect between a
 * vote and its decision. The latest version of a locked key is therefore retained on the heap, and
 * if it was evicted meanwhile, the eviction is logged when the key is unlocked. The same holds if
 * it was purged or has expired, and until then it is {@link VersionedValue#LOST}.
 */
final class HomeVersionStore {
  private static final int NAMESPACES = 1 << 12;

  private final EventContext context;
  private final CommitLog log;
  private final LatestVersionStore latestVersions;
  private final ReplacedVersionBuffer replaced;
  private final Map<Long, VersionedValue> retained = new HashMap<>();

  /**
   * For each namespace, the clock of the commit that last purged it. Purged versions are removed
   * lazily, when they are next read.
   */
  private final CommitVectorClock[] purges = new CommitVectorClock[NAMESPACES];

  private final long[] purgedThrough = new long[NAMESPACES];

  private long lastPurge;
  private CommitVectorClock floor = CommitVectorClock.startOf(0);

  HomeVersionStore(EventContext context, NodeStore store, CommitLog log, long replacedBytes) {
    this.context = context;
    this.log = log;
    Arrays.fill(purges, CommitVectorClock.startOf(0));
    latestVersions = new LatestVersionStore(context, store, this::evicted);
    replaced = new ReplacedVersionBuffer(replacedBytes, this::forgotten);
  }

  LatestVersionStore latestVersions() {
    return latestVersions;
  }

  void startEpoch() {
    replaced.clear();
    floor = CommitVectorClock.startOf(0);
  }

  void tick() {
    latestVersions.sweep();
    replaced.trim(context.now());
  }

  VersionedValue latest(long hash) {
    VersionedValue held = retained.get(hash);
    if (held != null) {
      return latestOfLocked(hash, held);
    }
    LatestVersionStore.Item item = latestVersions.get(hash);
    if (item != null && isOurs(hash, item) && !isPurged(hash, item.version().id())) {
      return item.version();
    }
    if (latestVersions.idOf(hash) != 0) {
      latestVersions.remove(hash);
      if (item == null) {
        evicted(hash);
      } else if (isOurs(hash, item)) {
        keep(hash, VersionedValue.LOST);
        keep(hash, VersionedValue.absent(purges[WireHashes.namespaceOf(hash)]));
      }
    }
    for (ReplacedVersionBuffer.Entry newest : replaced.newestFirst(hash)) {
      return newest.version();
    }
    return VersionedValue.absent(floor);
  }

  /**
   * Returns the newest version that the snapshot may see, or {@link VersionedValue#LOST} if that
   * version is no longer kept or has expired.
   */
  VersionedValue visible(long hash, VersionedValue latest, TransactionSnapshot snapshot) {
    if (snapshot.maySee(latest.creation())) {
      return latest;
    }
    for (ReplacedVersionBuffer.Entry older : replaced.newestFirst(hash)) {
      if (snapshot.maySee(older.version().creation())) {
        return hasExpired(older.version()) ? VersionedValue.LOST : older.version();
      }
    }
    return VersionedValue.LOST;
  }

  void retain(long hash) {
    retained.put(hash, latest(hash));
  }

  void release(long hash) {
    VersionedValue held = retained.remove(hash);
    if (held == null || held.id() == 0) {
      return;
    }
    if (isPurged(hash, held.id())) {
      // The purge's own clock does not cover the commits that had read and locked this version, so
      // the delete is logged again after them.
      latestVersions.remove(hash);
    }
    if (latestVersions.idOf(hash) != held.id()) {
      evicted(hash);
    }
  }

  /**
   * Replaces the latest version of a locked key. The old version is kept for earlier snapshots,
   * unless the commit is from an earlier epoch. In that case the key has been locked since this
   * epoch began, so no current snapshot can need the old version.
   */
  void write(long hash, VersionedValue version) {
    if (version.creation().epoch() == log.epoch()) {
      keep(hash, latest(hash));
      if (version.value() == null) {
        keep(hash, version);
      }
    }
    retained.put(hash, version);
    latestVersions.put(hash, version, VersionHeader.AT_HOME);
    log.changed(hash);
  }

  /**
   * Deletes every key in the namespaces from that of {@code firstHash} to that of {@code lastHash},
   * inclusive. The hashes' slot is ignored.
   */
  void purge(long firstHash, long lastHash) {
    CommitVectorClock purge = log.commitAlone();
    lastPurge = VersionedValue.idOf(purge.epoch(), purge.at(context.view().self()));
    for (int i = WireHashes.namespaceOf(firstHash); i <= WireHashes.namespaceOf(lastHash); i++) {
      purges[i] = purge;
      purgedThrough[i] = lastPurge;
    }
    log.forgetChanges();
  }

  /** Returns the id of the latest purge of any namespace, or 0 if there has been none. */
  long lastPurge() {
    return lastPurge;
  }

  boolean isPurged(long hash, long id) {
    return id <= purgedThrough[WireHashes.namespaceOf(hash)];
  }

  /**
   * Returns the latest version of a key whose version is retained. An undecided commit keeps its
   * locks when the slot moves away, and may still hold them when the slot comes back.
   */
  private VersionedValue latestOfLocked(long hash, VersionedValue held) {
    if (held.value() == null) {
      return held;
    }
    if (predatesLastMove(hash, held)) {
      return VersionedValue.absent(floor);
    }
    return isPurged(hash, held.id()) || hasExpired(held) ? VersionedValue.LOST : held;
  }

  private boolean hasExpired(VersionedValue version) {
    return version.hasExpired(context.clockReading().epochSecond());
  }

  /** Returns whether this node stored the item as its home, and has been its home ever since. */
  private boolean isOurs(long hash, LatestVersionStore.Item item) {
    return item.run() == VersionHeader.AT_HOME && !predatesLastMove(hash, item.version());
  }

  /** A version from before the slot last moved may have been overwritten on another home. */
  private boolean predatesLastMove(long hash, VersionedValue version) {
    return version.creation().epoch() < context.view().range(WireHashes.slotOf(hash)).getSince();
  }

  private void evicted(long hash) {
    if (!retained.containsKey(hash) && context.view().homeOf(hash) == context.view().self()) {
      keep(hash, VersionedValue.LOST);
      keep(hash, VersionedValue.absent(log.commitAlone()));
      log.changed(hash);
    }
  }

  private void keep(long hash, VersionedValue version) {
    replaced.add(new ReplacedVersionBuffer.Entry(hash, version, 0, context.now()));
  }

  private void forgotten(VersionedValue version) {
    if (version.value() == null) {
      floor = floor.merge(version.creation());
    }
  }
}
