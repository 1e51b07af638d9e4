package dev.shoal.client;

import dev.shoal.cache.v1.LeasedKey;
import java.util.ArrayList;
import java.util.List;

/** Keeps batches that end leases within the limits. */
final class BatchSplitter {
  private static final int ENVELOPE_BYTES = 64 << 10;
  private static final int BYTES_PER_ENTRY = 48;

  private BatchSplitter() {}

  /** The entries without the values that do not fit. Those keys are left absent, which is safe. */
  static List<LeasedKey> fitting(List<LeasedKey> entries) {
    int room = ClientLimits.MESSAGE_BYTES - ENVELOPE_BYTES;
    for (LeasedKey entry : entries) {
      room -= entry.getKey().size() + BYTES_PER_ENTRY;
    }
    List<LeasedKey> fitting = new ArrayList<>(entries.size());
    for (LeasedKey entry : entries) {
      int size = entry.getValue().getData().size();
      if (size <= Math.min(room, ClientLimits.VALUE_BYTES)) {
        room -= size;
        fitting.add(entry);
      } else {
        fitting.add(entry.toBuilder().clearValue().build());
      }
    }
    return fitting;
  }
}
