package dev.shoal.node.snapshot;

import dev.shoal.fleet.v1.Effect;
import dev.shoal.fleet.v1.Mutation;
import dev.shoal.node.home.KeyLeaseTable;
import it.unimi.dsi.fastutil.ints.IntList;

/**
 * What a mutation does to its key and to the key's leases, by the same rules as in the other modes.
 * Leases are voided and granted with the vote, as the slot may move before the decision comes.
 */
record MutationRules(SnapshotHomeState home) {
  /**
   * Whether the mutation must be refused, rather than leave its key absent, under a write lease.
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
   * {@code call} is unlike that of any other vote, so a repeated request gets a lease of its own.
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
    if (effect.getApplies()) {
      leases.spoil(hash);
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
    long now = home.turn().moment().epochSecond();
    return home.versions().latest(hash).resultFor(mutation.getKey(), now).getVersion();
  }
}
