package dev.shoal.node.snapshot;

import dev.shoal.fleet.v1.Visibility;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;

/**
 * The set of commits that a transaction may see. For a home in {@code readAt}, where the
 * transaction has already read, the clock's entry is fixed and is an upper bound. For any other
 * home the entry is a lower bound on what the transaction must see there.
 */
record TransactionSnapshot(CommitVectorClock clock, IntList readAt) {
  static TransactionSnapshot of(Visibility message) {
    return new TransactionSnapshot(
        CommitVectorClock.of(message.getClock()), new IntArrayList(message.getReadAtList()));
  }

  boolean hasReadAt(int home) {
    return readAt.contains(home);
  }

  /**
   * Returns the snapshot with the home's entry fixed at {@code position}, or at its lower bound if
   * that is later. An entry that is already fixed does not change.
   */
  TransactionSnapshot readingAt(int home, long position) {
    if (hasReadAt(home)) {
      return this;
    }
    IntList homes = new IntArrayList(readAt);
    homes.add(home);
    return new TransactionSnapshot(clock.with(home, Math.max(position, clock.at(home))), homes);
  }

  /**
   * Returns whether a version with this creation clock is visible. It must be within every fixed
   * entry, as the prose of Pimentel's thesis says, although the pseudocode there asks for only one.
   */
  boolean maySee(CommitVectorClock creation) {
    for (int i = 0; i < readAt.size() && creation.epoch() == clock.epoch(); i++) {
      if (creation.at(readAt.getInt(i)) > clock.at(readAt.getInt(i))) {
        return false;
      }
    }
    return creation.epoch() <= clock.epoch();
  }

  /**
   * Returns the snapshot after it has read a version with this creation clock. From then on it must
   * also see every commit that the version depends on.
   */
  TransactionSnapshot including(CommitVectorClock creation) {
    return new TransactionSnapshot(clock.merge(creation), readAt);
  }

  Visibility toMessage() {
    return Visibility.newBuilder().setClock(clock.toMessage()).addAllReadAt(readAt).build();
  }
}
