package dev.shoal.node.snapshot;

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
 * if it was evicted meanwhile, the eviction is logged when the key is unlocked.
 */
final class HomeVersionStore {
  private static final int NAMESPACES = 1 << 12;

  private final EventContext turn;
  private final CommitLog log;
  private final LatestVersionStore shelf;
  private final ReplacedVersionBuffer recent;
  private final Map<Long, VersionedValue> pinned = new HashMap<>();

  /**
   * For each namespace, the clock of the commit that last purged it. Purged versions are removed
   * lazily, when they are next read.
   */
  private final CommitVectorClock[] purges = new CommitVectorClock[NAMESPACES];

  private final long[] purgedThrough = new long[NAMESPACES];

  private CommitVectorClock floor = CommitVectorClock.startOf(0);

  HomeVersionStore(EventContext turn, NodeStore store, CommitLog log, long recentBytes) {
    this.turn = turn;
    this.log = log;
    Arrays.fill(purges, CommitVectorClock.startOf(0));
    shelf = new LatestVersionStore(turn, store, this::evicted);
    recent = new ReplacedVersionBuffer(recentBytes, this::forgotten);
  }

  LatestVersionStore shelf() {
    return shelf;
  }

  void startEpoch() {
    recent.clear();
    floor = CommitVectorClock.startOf(0);
  }

  void tick() {
    shelf.sweep();
    recent.trim(turn.now());
  }

  VersionedValue latest(long hash) {
    VersionedValue held = pinned.get(hash);
    if (held != null) {
      return held.id() > 0 && isPurged(hash, held.id()) ? VersionedValue.LOST : held;
    }
    LatestVersionStore.Item item = shelf.get(hash);
    if (item != null && isOurs(hash, item) && !isPurged(hash, item.version().id())) {
      return item.version();
    }
    if (shelf.idOf(hash) != 0) {
      shelf.remove(hash);
      if (item == null) {
        evicted(hash);
      } else if (isOurs(hash, item)) {
        keep(hash, VersionedValue.LOST);
        keep(hash, VersionedValue.absent(purges[WireHashes.namespaceOf(hash)]));
      }
    }
    for (ReplacedVersionBuffer.Entry newest : recent.newestFirst(hash)) {
      return newest.version();
    }
    return VersionedValue.absent(floor);
  }

  /**
   * Returns the newest version that the snapshot may see, or {@link VersionedValue#LOST} if that
   * version is no longer kept.
   */
  VersionedValue visible(long hash, VersionedValue latest, TransactionSnapshot snapshot) {
    if (snapshot.maySee(latest.creation())) {
      return latest;
    }
    for (ReplacedVersionBuffer.Entry older : recent.newestFirst(hash)) {
      if (snapshot.maySee(older.version().creation())) {
        return older.version();
      }
    }
    return VersionedValue.LOST;
  }

  void pin(long hash) {
    pinned.put(hash, latest(hash));
  }

  void unpin(long hash) {
    VersionedValue held = pinned.remove(hash);
    if (held != null && held.id() != 0 && shelf.idOf(hash) != held.id()) {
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
    pinned.put(hash, version);
    shelf.put(hash, version, LatestVersionStore.AT_HOME);
    log.changed(hash);
  }

  /**
   * Deletes every key in the namespaces from that of {@code firstHash} to that of {@code lastHash},
   * inclusive. The hashes' slot is ignored.
   */
  void purge(long firstHash, long lastHash) {
    CommitVectorClock purge = log.commitAlone();
    for (int i = WireHashes.namespaceOf(firstHash); i <= WireHashes.namespaceOf(lastHash); i++) {
      purges[i] = purge;
      purgedThrough[i] = VersionedValue.idOf(purge.epoch(), purge.at(turn.roster().self()));
    }
    log.forgetChanges();
  }

  boolean isPurged(long hash, long id) {
    return id <= purgedThrough[WireHashes.namespaceOf(hash)];
  }

  /**
   * Returns whether this node stored the item as its home, and has been its home ever since. An
   * item from before the slot last moved here may have been overwritten on another home.
   */
  private boolean isOurs(long hash, LatestVersionStore.Item item) {
    return item.run() == LatestVersionStore.AT_HOME
        && item.version().creation().epoch()
            >= turn.roster().range(WireHashes.slotOf(hash)).getSince();
  }

  private void evicted(long hash) {
    if (!pinned.containsKey(hash) && turn.roster().homeOf(hash) == turn.roster().self()) {
      keep(hash, VersionedValue.LOST);
      keep(hash, VersionedValue.absent(log.commitAlone()));
      log.changed(hash);
    }
  }

  private void keep(long hash, VersionedValue version) {
    recent.add(new ReplacedVersionBuffer.Entry(hash, version, 0, turn.now()));
  }

  private void forgotten(VersionedValue version) {
    if (version.value() == null) {
      floor = floor.merge(version.creation());
    }
  }
}
