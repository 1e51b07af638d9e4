package dev.shoal.node.snapshot;

import dev.shoal.fleet.v1.Effect;
import dev.shoal.fleet.v1.Mutation;
import dev.shoal.node.home.KeyLeaseTable;
import it.unimi.dsi.fastutil.ints.IntList;

/**
 * The rules for what a mutation does to its key and to the key's leases in Snapshot mode. They
 * match those of {@code KeyRequestRules} in the other modes. Leases are voided and granted when the
 * home votes, because the slot may be handed over, with its leases, before the decision arrives.
 */
record MutationRules(SnapshotHomeState home) {
  /**
   * Returns whether the mutation must be refused because the key may be under a write lease. The
   * other kinds of mutation go ahead in that case, and leave the key absent.
   */
  boolean isRefused(long hash, Mutation mutation) {
    return switch (mutation.getKind()) {
      case KIND_PUT -> mutation.hasValue() && !home.mayStore(hash);
      case KIND_SWAP ->
          mutation.hasValue()
              && !home.mayStore(hash)
              && idOf(hash, mutation) == mutation.getToken();
      default -> false;
    };
  }

  /**
   * Decides what the mutation will do if it commits, and updates the key's leases. {@code call}
   * must be unique to this vote, so that a prepare which is repeated after an abort gets a new
   * lease.
   */
  Effect vote(long hash, Mutation mutation, int caller, long call) {
    KeyLeaseTable leases = home.leases();
    long id = idOf(hash, mutation);
    boolean keeps = mutation.hasValue() && home.mayStore(hash);
    Effect.Builder effect = Effect.newBuilder().setExisted(id != 0).setApplies(true);
    switch (mutation.getKind()) {
      case KIND_FILL -> {
        keeps &= leases.holdsFill(hash, mutation.getToken());
        return effect.setApplies(keeps).setStores(keeps).build();
      }
      case KIND_BEGIN -> {
        boolean othersUnknown = !home.slots().mayStoreIn(hash);
        return effect
            .setLease(leases.grantWrite(hash, caller, call, IntList.of(), othersUnknown))
            .build();
      }
      case KIND_END ->
          keeps =
              mutation.hasValue()
                  && home.slots().mayStoreIn(hash)
                  && leases.isSoleWriter(hash, mutation.getToken());
      case KIND_SWAP -> effect.setApplies(id == mutation.getToken());
      default -> {}
    }
    if (effect.getApplies() && !mutation.getDiscard()) {
      leases.voidLeases(hash);
    }
    return effect.setStores(keeps && effect.getApplies()).build();
  }

  void commit(
      long hash,
      Mutation mutation,
      Effect effect,
      CommitVectorClock proposal,
      CommitVectorClock commit) {
    switch (mutation.getKind()) {
      case KIND_FILL -> home.leases().endFill(hash, mutation.getToken());
      case KIND_END -> home.leases().endWrite(hash, mutation.getToken());
      default -> {}
    }
    if (effect.getApplies()) {
      long proposed = VersionedValue.idOf(proposal.epoch(), proposal.at(home.self()));
      long id = VersionedValue.idOf(commit.epoch(), commit.at(home.self()));
      boolean stores = effect.getStores() && !home.versions().isPurged(hash, proposed);
      home.versions()
          .write(
              hash,
              stores
                  ? new VersionedValue(commit, id, mutation.getKey(), mutation.getValue())
                  : VersionedValue.absent(commit));
    }
  }

  void abort(long hash, Effect effect) {
    home.leases().endWrite(hash, effect.getLease());
  }

  private long idOf(long hash, Mutation mutation) {
    long now = home.context().clockReading().epochSecond();
    return home.versions().latest(hash).resultFor(mutation.getKey(), now).getVersion();
  }
}
