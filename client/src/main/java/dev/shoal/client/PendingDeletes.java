package dev.shoal.client;

import static java.lang.System.Logger.Level.WARNING;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.DeleteRequest;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/**
 * The keys that were committed without the protection of leases. They are deleted in the
 * background, for as long as it takes or the client lives.
 */
final class PendingDeletes {
  private static final System.Logger LOG = System.getLogger(Shoal.class.getName());
  private static final int MAX_KEYS = 100_000;
  private static final int KEYS_PER_CALL = 1_000;
  private static final long RETRY_DELAY_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

  private final FleetConnection connection;
  private final Set<ByteString> keys = new LinkedHashSet<>();
  private boolean sending;
  private boolean overflowed;

  PendingDeletes(FleetConnection connection) {
    this.connection = connection;
  }

  synchronized void add(List<ByteString> committed) {
    if (keys.size() < MAX_KEYS) {
      keys.addAll(committed);
    } else if (!overflowed) {
      overflowed = true;
      LOG.log(
          WARNING,
          "Over 100,000 objects are waiting to be deleted from the cache. Further ones will be stale"
              + " until they expire, or their caches are cleared");
    }
    if (!sending) {
      sending = true;
      ClientTimer.after(0, this::send);
    }
  }

  // A key leaves the set before its call, so that a later commit of it is deleted once more.
  private synchronized void send() {
    if (keys.isEmpty() || connection.isClosed()) {
      sending = false;
      overflowed = false;
      return;
    }
    List<ByteString> batch = keys.stream().limit(KEYS_PER_CALL).toList();
    batch.forEach(keys::remove);
    connection
        .writes()
        .startInBackground(
            CacheGrpc.getDeleteMethod(), DeleteRequest.newBuilder().addAllKeys(batch).build())
        .whenComplete((deleted, failure) -> onAnswered(failure == null ? List.of() : batch));
  }

  private synchronized void onAnswered(List<ByteString> failed) {
    keys.addAll(failed);
    ClientTimer.after(failed.isEmpty() ? 0 : RETRY_DELAY_NANOS, this::send);
  }
}
