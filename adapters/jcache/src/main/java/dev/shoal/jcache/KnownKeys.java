package dev.shoal.jcache;

import dev.shoal.client.guard.BinaryKey;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The keys that this process has used most recently. They stand in for a scan while the fleet has a
 * node of the first release, which cannot list its keys.
 */
final class KnownKeys {
  private static final int MAX_KEYS = 10_000;

  private final Map<BinaryKey, byte[]> serialized = new LinkedHashMap<>(16, 0.75f, true);

  synchronized void remember(EntryKeys.Encoded key) {
    serialized.put(key.name(), key.serialized());
    if (serialized.size() > MAX_KEYS) {
      serialized.remove(serialized.keySet().iterator().next());
    }
  }

  synchronized List<byte[]> all() {
    return List.copyOf(serialized.values());
  }

  synchronized void clear() {
    serialized.clear();
  }
}
