package dev.shoal.node.home;

import dev.shoal.fleet.v1.Registrations;
import dev.shoal.fleet.v1.SlotContents;
import dev.shoal.node.home.HolderDirectory.Registration;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Converts a home's state for one slot to and from a handover message. That state is the slot's
 * directory, its pending invalidations and its key leases.
 */
record SlotHandoverCodec(
    HolderDirectory directory,
    DirectoryUpdater updater,
    PendingInvalidations invalidations,
    KeyLeaseTable leases)
    implements TransferableSlotState {

  @Override
  public SlotContents.Builder pack(int slot) {
    // The message calls the copies whose invalidation is pending "doomed".
    return SlotContents.newBuilder()
        .setCopies(packed(directory.in(slot)))
        .setDoomed(packed(invalidations.owedIn(slot)))
        .addAllLeases(leases.export(slot));
  }

  @Override
  public long unpack(int slot, SlotContents contents) {
    invalidations.inheritLeases(slot);
    unpacked(contents.getDoomed()).forEach(invalidations::invalidate);
    long mark = invalidations.mark();
    unpacked(contents.getCopies()).forEach(updater::add);
    contents.getLeasesList().forEach(leases::inherit);
    return mark;
  }

  @Override
  public void forget(int slot) {
    directory.clear(slot);
    leases.clear(slot);
  }

  @Override
  public int invalidationsOwed() {
    return invalidations.size();
  }

  @Override
  public boolean isOwedIn(int slot, long mark) {
    return invalidations.isOwedIn(slot, mark);
  }

  private static Registrations packed(List<Registration> copies) {
    Registrations.Builder packed = Registrations.newBuilder();
    for (Registration copy : copies) {
      packed
          .addHashes(copy.hash())
          .addVersions(copy.version())
          .addHolders(copy.holder())
          .addGenerations(copy.generation());
    }
    return packed.build();
  }

  private static List<Registration> unpacked(Registrations packed) {
    return IntStream.range(0, packed.getHashesCount())
        .mapToObj(i ->
            new Registration(
                packed.getHashes(i),
                packed.getVersions(i),
                packed.getHolders(i),
                packed.getGenerations(i)))
        .toList();
  }
}
