package dev.shoal.client;

import com.google.protobuf.ByteString;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Lets every commit go ahead, and deletes its keys as soon as the cache can be reached. */
record ExpiryFallback(PendingDeletes deletes) implements LeaseFallback {
  /** As long as a write lease waits for a commit whose outcome is unknown. */
  private static final long IN_DOUBT_NANOS = TimeUnit.SECONDS.toNanos(10);

  @Override
  public Duration patience() {
    return SHORT_PATIENCE;
  }

  @Override
  public boolean isReady() {
    return true;
  }

  @Override
  public UnleasedCommit prepare(List<ByteString> keys) {
    return new UnleasedCommit() {
      @Override
      public boolean mayCommit() {
        return true;
      }

      @Override
      public void end(boolean inDoubt) {
        deletes.add(keys);
        if (inDoubt) {
          ClientTimer.after(IN_DOUBT_NANOS, () -> deletes.add(keys));
        }
      }
    };
  }
}
