package dev.shoal.client;

import dev.shoal.cache.v1.LeasedKey;
import java.util.ArrayList;
import java.util.List;

/**
 * Keeps a call that ends leases within the API's size limits, by dropping values from it. Such a
 * call must not be refused as too large, or its leases would stay until they expire.
 */
final class LeaseBatchTrimmer {
  private static final int ENVELOPE_BYTES = 64 << 10;
  private static final int BYTES_PER_ENTRY = 48;

  private LeaseBatchTrimmer() {}

  /**
   * Returns every entry, with the value removed from each that is too large or no longer fits in
   * the message. The lease on such a key still ends, and the key is left uncached, which is safe.
   */
  static List<LeasedKey> withinLimits(List<LeasedKey> entries) {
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
