package dev.shoal.node.snapshot;

import dev.shoal.node.exchange.Turn;
import dev.shoal.node.store.Store;
import dev.shoal.protocol.hashing.Hashes;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * The versions of the keys that this node is home to: the latest in the store, and earlier ones
 * while they are {@link Recent}. A key with neither has been absent since {@code floor}.
 *
 * <p>An eviction is a delete that the home commits by itself, and after which the value is {@link
 * Version#LOST}. It must not come between a vote and its decision, so a locked key's latest version
 * is pinned on the heap, and its eviction counts from when it is let go.
 */
final class Versions {
  private static final int NAMESPACES = 1 << 12;

  private final Turn turn;
  private final CommitLog log;
  private final Shelf shelf;
  private final Recent recent;
  private final Map<Long, Version> pinned = new HashMap<>();

  /** For each namespace, the commit that last purged it. Its versions are dropped when met. */
  private final Clock[] purges = new Clock[NAMESPACES];

  private final long[] purgedThrough = new long[NAMESPACES];

  private Clock floor = Clock.startOf(0);

  Versions(Turn turn, Store store, CommitLog log, long recentBytes) {
    this.turn = turn;
    this.log = log;
    Arrays.fill(purges, Clock.startOf(0));
    shelf = new Shelf(turn, store, this::evicted);
    recent = new Recent(recentBytes, this::forgotten);
  }

  Shelf shelf() {
    return shelf;
  }

  void startEpoch() {
    recent.clear();
    floor = Clock.startOf(0);
  }

  void tick() {
    shelf.sweep();
    recent.trim(turn.now());
  }

  Version latest(long hash) {
    Version held = pinned.get(hash);
    if (held != null) {
      return held.id() > 0 && isPurged(hash, held.id()) ? Version.LOST : held;
    }
    Shelf.Item item = shelf.get(hash);
    if (item != null && isOurs(hash, item) && !isPurged(hash, item.version().id())) {
      return item.version();
    }
    if (shelf.idOf(hash) != 0) {
      shelf.remove(hash);
      if (item == null) {
        evicted(hash);
      } else if (isOurs(hash, item)) {
        keep(hash, Version.LOST);
        keep(hash, Version.absent(purges[Hashes.namespaceOf(hash)]));
      }
    }
    for (Recent.Entry newest : recent.newestFirst(hash)) {
      return newest.version();
    }
    return Version.absent(floor);
  }

  /** The newest that the snapshot may see, or {@link Version#LOST} if that is no longer kept. */
  Version visible(long hash, Version latest, Snapshot snapshot) {
    if (snapshot.maySee(latest.creation())) {
      return latest;
    }
    for (Recent.Entry older : recent.newestFirst(hash)) {
      if (snapshot.maySee(older.version().creation())) {
        return older.version();
      }
    }
    return Version.LOST;
  }

  void pin(long hash) {
    pinned.put(hash, latest(hash));
  }

  void unpin(long hash) {
    Version held = pinned.remove(hash);
    if (held != null && held.id() != 0 && shelf.idOf(hash) != held.id()) {
      evicted(hash);
    }
  }

  /**
   * Replaces a pinned key's latest version. One from an earlier epoch has no predecessor that any
   * reader could want, as the key has been locked since this epoch began.
   */
  void write(long hash, Version version) {
    if (version.creation().epoch() == log.epoch()) {
      keep(hash, latest(hash));
      if (version.value() == null) {
        keep(hash, version);
      }
    }
    pinned.put(hash, version);
    shelf.put(hash, version, Shelf.AT_HOME);
    log.changed(hash);
  }

  /** Both hashes are in one slot, and stand for the namespaces from one to the other. */
  void purge(long firstHash, long lastHash) {
    Clock purge = log.commitAlone();
    for (int i = Hashes.namespaceOf(firstHash); i <= Hashes.namespaceOf(lastHash); i++) {
      purges[i] = purge;
      purgedThrough[i] = Version.idOf(purge.epoch(), purge.at(turn.roster().self()));
    }
    log.forgetChanges();
  }

  boolean isPurged(long hash, long id) {
    return id <= purgedThrough[Hashes.namespaceOf(hash)];
  }

  /** What was written before the slot last came here may have been overwritten elsewhere. */
  private boolean isOurs(long hash, Shelf.Item item) {
    return item.run() == Shelf.AT_HOME
        && item.version().creation().epoch() >= turn.roster().range(Hashes.slotOf(hash)).getSince();
  }

  private void evicted(long hash) {
    if (!pinned.containsKey(hash) && turn.roster().homeOf(hash) == turn.roster().self()) {
      keep(hash, Version.LOST);
      keep(hash, Version.absent(log.commitAlone()));
      log.changed(hash);
    }
  }

  private void keep(long hash, Version version) {
    recent.add(new Recent.Entry(hash, version, 0, turn.now()));
  }

  private void forgotten(Version version) {
    if (version.value() == null) {
      floor = floor.merge(version.creation());
    }
  }
}
