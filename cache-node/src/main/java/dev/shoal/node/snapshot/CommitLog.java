package dev.shoal.node.snapshot;

import dev.shoal.fleet.v1.News;
import dev.shoal.node.messaging.EventContext;
import java.util.NavigableSet;
import java.util.TreeSet;

/**
 * A home's commits in this epoch: the positions that it has given out, a clock that covers all that
 * it has committed, and the keys of the latest changes.
 *
 * <p>Commits are applied as they are decided, not in the order of their positions. What readers
 * need instead is {@link #closed}.
 */
final class CommitLog {
  private static final int CHANGES_KEPT = 1 << 16;

  private final EventContext turn;
  private final long[] changes = new long[CHANGES_KEPT];
  private final NavigableSet<Long> undecided = new TreeSet<>();
  private CommitVectorClock latest = CommitVectorClock.startOf(0);
  private long last;

  /** Counts changes from 1, so that a subscriber's 0 is always before {@link #firstKept}. */
  private long cursor = 1;

  private long firstKept = 1;

  CommitLog(EventContext turn) {
    this.turn = turn;
  }

  void startEpoch(int epoch) {
    latest = CommitVectorClock.startOf(epoch);
    last = 0;
    undecided.clear();
    forgetChanges();
  }

  int epoch() {
    return latest.epoch();
  }

  CommitVectorClock latest() {
    return latest;
  }

  /** The last position that was given out. */
  long last() {
    return last;
  }

  /** No commit that is yet to be applied here will have a position up to this. */
  long closed() {
    return undecided.isEmpty() ? last : undecided.first() - 1;
  }

  long cursor() {
    return cursor;
  }

  /** A clock past all that is committed here, which holds {@link #closed} back until decided. */
  CommitVectorClock propose() {
    undecided.add(++last);
    return latest.with(turn.roster().self(), last);
  }

  /** Ends a proposal. {@code commit} is the start of the epoch if it was aborted. */
  void decided(long position, CommitVectorClock commit) {
    undecided.remove(position);
    latest = latest.merge(commit);
  }

  /** The clock of a change that the home makes by itself. */
  CommitVectorClock commitAlone() {
    latest = latest.with(turn.roster().self(), ++last);
    return latest;
  }

  void changed(long hash) {
    changes[(int) (cursor++ % CHANGES_KEPT)] = hash;
    firstKept = Math.max(firstKept, cursor - CHANGES_KEPT);
  }

  /** Makes every subscriber drop all that it has cached from here. */
  void forgetChanges() {
    firstKept = ++cursor;
  }

  News.Builder newsSince(long known) {
    News.Builder news = News.newBuilder().setCursor(cursor).setClosed(closed());
    news.setLatest(latest.toMessage()).setGap(known < firstKept);
    for (long change = known; known >= firstKept && change < cursor; change++) {
      news.addHashes(changes[(int) (change % CHANGES_KEPT)]);
    }
    return news;
  }
}
