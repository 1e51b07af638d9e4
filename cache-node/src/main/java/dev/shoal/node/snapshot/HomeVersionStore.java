package dev.shoal.node.snapshot;

import dev.shoal.node.messaging.EventContext;
import dev.shoal.node.store.NodeStore;
import dev.shoal.protocol.hashing.WireHashes;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * The versions of the keys that this node is home to: the latest in the store, and earlier ones
 * while they are {@link ReplacedVersionBuffer}. A key with neither has been absent since {@code
 * floor}.
 *
 * <p>An eviction is a delete that the home commits by itself, and after which the value is {@link
 * VersionedValue#LOST}. It must not come between a vote and its decision, so a locked key's latest
 * version is pinned on the heap, and its eviction counts from when it is let go.
 */
final class HomeVersionStore {
  private static final int NAMESPACES = 1 << 12;

  private final EventContext turn;
  private final CommitLog log;
  private final LatestVersionStore shelf;
  private final ReplacedVersionBuffer recent;
  private final Map<Long, VersionedValue> pinned = new HashMap<>();

  /** For each namespace, the commit that last purged it. Its versions are dropped when met. */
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
   * The newest that the snapshot may see, or {@link VersionedValue#LOST} if that is no longer kept.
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
   * Replaces a pinned key's latest version. One from an earlier epoch has no predecessor that any
   * reader could want, as the key has been locked since this epoch began.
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

  /** Both hashes are in one slot, and stand for the namespaces from one to the other. */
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

  /** What was written before the slot last came here may have been overwritten elsewhere. */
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
