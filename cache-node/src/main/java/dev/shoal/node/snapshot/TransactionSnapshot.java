package dev.shoal.node.snapshot;

import dev.shoal.fleet.v1.Visibility;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;

/**
 * What a transaction may see. At a home that it has read at, its clock is fixed for good. At any
 * other the clock is the least that it must see there.
 */
record TransactionSnapshot(CommitVectorClock clock, IntList readAt) {
  static TransactionSnapshot of(Visibility message) {
    return new TransactionSnapshot(
        CommitVectorClock.of(message.getClock()), new IntArrayList(message.getReadAtList()));
  }

  boolean hasReadAt(int home) {
    return readAt.contains(home);
  }

  /** Fixes the home's entry, at {@code position} unless it must be later or is fixed already. */
  TransactionSnapshot readingAt(int home, long position) {
    if (hasReadAt(home)) {
      return this;
    }
    IntList homes = new IntArrayList(readAt);
    homes.add(home);
    return new TransactionSnapshot(clock.with(home, Math.max(position, clock.at(home))), homes);
  }

  /** It takes every fixed entry, where the paper's pseudocode has "some". */
  boolean maySee(CommitVectorClock creation) {
    for (int i = 0; i < readAt.size() && creation.epoch() == clock.epoch(); i++) {
      if (creation.at(readAt.getInt(i)) > clock.at(readAt.getInt(i))) {
        return false;
      }
    }
    return creation.epoch() <= clock.epoch();
  }

  /** From now on it must see all that a version which it may see depends on. */
  TransactionSnapshot having(CommitVectorClock creation) {
    return new TransactionSnapshot(clock.merge(creation), readAt);
  }

  Visibility toMessage() {
    return Visibility.newBuilder().setClock(clock.toMessage()).addAllReadAt(readAt).build();
  }
}
