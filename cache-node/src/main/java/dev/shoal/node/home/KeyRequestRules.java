package dev.shoal.node.home;

import static java.util.Objects.requireNonNull;

import dev.shoal.fleet.v1.Lookup;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.Missed;
import dev.shoal.fleet.v1.Peek;
import dev.shoal.fleet.v1.Refusal;
import dev.shoal.fleet.v1.Write;
import dev.shoal.fleet.v1.WriteKind;
import dev.shoal.fleet.v1.Written;
import dev.shoal.node.home.HolderDirectory.Registration;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.protocol.routing.ViewQueries;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.List;
import java.util.Optional;

/**
 * The rules by which a home answers a lookup or a write of one key.
 *
 * <p>In Strong mode the home sends no version, lease or answer while an earlier holder of the key
 * may still be serving its copy. A request that is repeated or abandoned leaves at worst a record
 * of a copy that does not exist, which looks the same as an eviction.
 */
record KeyRequestRules(
    EventContext context,
    SlotOwnership slots,
    DirectoryUpdater updater,
    PendingInvalidations invalidations,
    KeyLeaseTable leases,
    VersionAndTokenGenerator versions) {

  /**
   * After this many registered holders have turned out not to have the value, the home treats the
   * key as absent.
   */
  private static final int MAX_HOLDERS_TRIED = 3;

  /**
   * Handles the request if it can. Returns false if the request has to wait for the key's
   * invalidations, after which it must be attempted again.
   */
  boolean attempt(PendingKeyRequest request) {
    if (mustWait(request)) {
      return false;
    }
    return request.message.hasLookup()
        ? lookUp(request, request.message.getLookup())
        : write(request, request.message.getWrite());
  }

  private boolean mustWait(PendingKeyRequest request) {
    return context.isStrong() && invalidations.isOwed(request.hash());
  }

  private boolean lookUp(PendingKeyRequest request, Lookup lookup) {
    long hash = request.hash();
    long version = updater.versionOf(hash);
    int holder =
        likelyHolder(
            request, version == lookup.getTriedVersion() ? lookup.getTriedList() : List.of());
    if (holder != ViewQueries.NOBODY) {
      Peek.Builder peek =
          Peek.newBuilder()
              .setKey(lookup.getKey())
              .setCaller(request.from)
              .setVersion(version)
              .setViaHome(lookup.getViaHome());
      context.send(holder, EventContext.about(request.message).setPeek(peek));
      return true;
    }
    updater.invalidate(hash);
    if (mustWait(request)) {
      return false;
    }
    Missed.Builder missed = Missed.newBuilder();
    if (lookup.getLease() && mayStore(hash)) {
      long token = leases.grantFill(hash, request.from, request.message.getCall());
      missed
          .setLease(token)
          .setFilling(token == KeyLeaseTable.REFUSED && leases.isBeingFilled(hash));
      if (token != KeyLeaseTable.REFUSED) {
        long knownSince = slots.storesFromNanos(hash);
        missed
            .setUnchangedNanos(leases.unchangedNanos(hash, knownSince))
            .setUndoubtedNanos(leases.undoubtedNanos(hash, knownSince));
      }
    }
    context.send(request.from, EventContext.about(request.message).setMissed(missed));
    return true;
  }

  /**
   * Returns the first holder that may answer, or the first in the caller's zone if that is asked.
   */
  private int likelyHolder(PendingKeyRequest request, List<Integer> tried) {
    int first = ViewQueries.NOBODY;
    if (tried.size() >= MAX_HOLDERS_TRIED) {
      return first;
    }
    Member caller = context.view().member(request.from);
    boolean anyZone = caller == null || !context.view().message().getHttpRules().getPreferOwnZone();
    for (int id : updater.holders(request.hash())) {
      Member holder = context.view().member(id);
      if (holder == null || tried.contains(id) || invalidations.hasLapsed(id, request.hash())) {
        continue;
      }
      if (anyZone || holder.getZone().equals(requireNonNull(caller).getZone())) {
        return id;
      }
      first = first == ViewQueries.NOBODY ? id : first;
    }
    return first;
  }

  private boolean write(PendingKeyRequest request, Write write) {
    if (write.getKind() == WriteKind.WRITE_KIND_FILL) {
      request.mayKeepValue = leases.endFill(request.hash(), write.getLease());
    } else if (!request.begun) {
      Refusal refusal = refusalOf(request.hash(), write);
      if (refusal != Refusal.REFUSAL_NONE) {
        answer(request, Written.newBuilder().setRefusal(refusal));
        return true;
      }
      endOldValue(request, write);
      if (mustWait(request)) {
        return false;
      }
    }
    finish(request, write);
    return true;
  }

  private Refusal refusalOf(long hash, Write write) {
    if (write.getKind() != WriteKind.WRITE_KIND_SWAP) {
      return Refusal.REFUSAL_NONE;
    }
    if (updater.versionOf(hash) != write.getExpectedVersion()) {
      return Refusal.REFUSAL_OTHER_VERSION;
    }
    return write.getGeneration() == 0 || mayStore(hash)
        ? Refusal.REFUSAL_NONE
        : Refusal.REFUSAL_LEASED;
  }

  private void endOldValue(PendingKeyRequest request, Write write) {
    request.begun = true;
    if (write.hasExtension()) {
      request.extendedVersion = versions.next(request.hash());
      updater.extend(request.hash(), request.extendedVersion, write.getExtension());
    } else {
      request.formerHolders = updater.invalidate(request.hash());
      request.mayKeepValue = true;
    }
    if (write.getKind() == WriteKind.WRITE_KIND_END) {
      Optional<IntList> heldBefore = leases.endWrite(request.hash(), write.getLease());
      request.mayKeepValue = heldBefore.isPresent();
      request.formerHolders = heldBefore.orElse(request.formerHolders);
    }
    // A BEGIN is left out, because granting its lease voids the other leases anyway. Voiding them
    // here would mark its own lease as overlapped if the request were repeated.
    if (write.getKind() != WriteKind.WRITE_KIND_BEGIN && !write.getDiscard()) {
      leases.voidLeases(request.hash());
    }
  }

  private void finish(PendingKeyRequest request, Write write) {
    long hash = request.hash();
    Written.Builder written = Written.newBuilder().addAllFormerHolders(request.formerHolders);
    if (write.getKind() == WriteKind.WRITE_KIND_BEGIN) {
      written.setLease(
          leases.grantWrite(
              hash,
              request.from,
              request.message.getCall(),
              request.formerHolders,
              !slots.mayStoreIn(hash)));
    } else if (write.hasExtension()) {
      written.setExtended(true).setVersion(request.extendedVersion);
    } else if (write.getGeneration() != 0 && request.mayKeepValue && mayStore(hash)) {
      written.setVersion(versions.next(hash));
      updater.add(
          new Registration(hash, written.getVersion(), request.from, write.getGeneration()));
    }
    answer(request, written);
  }

  private boolean mayStore(long hash) {
    return slots.mayStoreIn(hash) && !leases.isBeingWritten(hash);
  }

  private void answer(PendingKeyRequest request, Written.Builder written) {
    context.send(request.from, EventContext.about(request.message).setWritten(written));
  }
}
