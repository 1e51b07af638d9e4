package dev.shoal.node.snapshot;

import dev.shoal.fleet.v1.News;
import dev.shoal.node.messaging.EventContext;
import java.util.NavigableSet;
import java.util.TreeSet;

/**
 * A home's log of commits in the current epoch. It keeps the positions that it has given to
 * proposals, a vector clock that covers all its commits, and the hashes of the keys that changed
 * most recently.
 *
 * <p>Commits are applied when they are decided, which need not be in the order of their positions.
 * Readers therefore rely on {@link #closed}, the position up to which everything is decided.
 */
final class CommitLog {
  private static final int CHANGES_KEPT = 1 << 16;

  private final EventContext context;
  private final long[] changes = new long[CHANGES_KEPT];
  private final NavigableSet<Long> undecided = new TreeSet<>();
  private CommitVectorClock latest = CommitVectorClock.startOf(0);
  private long last;

  /**
   * The number of the next change. It starts at 1, so that a new subscriber's cursor of 0 is always
   * before {@link #firstKept} and counts as a gap.
   */
  private long cursor = 1;

  private long firstKept = 1;

  CommitLog(EventContext context) {
    this.context = context;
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

  /** Returns the last position that was given to a proposal or a commit. */
  long last() {
    return last;
  }

  /** Returns the highest position such that every commit up to it has been applied or aborted. */
  long closed() {
    return undecided.isEmpty() ? last : undecided.first() - 1;
  }

  long cursor() {
    return cursor;
  }

  /**
   * Returns a proposed clock for a commit, which is later than everything committed here. {@link
   * #closed} stays below its position until it is decided.
   */
  CommitVectorClock propose() {
    undecided.add(++last);
    return latest.with(context.view().self(), last);
  }

  /**
   * Records the decision on a proposal. For an abort, {@code commit} is a clock with no positions.
   */
  void decided(long position, CommitVectorClock commit) {
    undecided.remove(position);
    latest = latest.merge(commit);
  }

  /** Returns the clock for a change that the home commits without a vote, such as an eviction. */
  CommitVectorClock commitAlone() {
    latest = latest.with(context.view().self(), ++last);
    return latest;
  }

  void changed(long hash) {
    changes[(int) (cursor++ % CHANGES_KEPT)] = hash;
    firstKept = Math.max(firstKept, cursor - CHANGES_KEPT);
  }

  /**
   * Forgets the list of changes. Every subscriber then sees a gap, and drops all the versions that
   * it has cached from this home.
   */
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
