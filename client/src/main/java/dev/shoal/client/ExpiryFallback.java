package dev.shoal.client;

import com.google.protobuf.ByteString;
import dev.shoal.gate.GateProtocol;
import java.time.Duration;
import java.util.List;

/** Lets every commit go ahead, and deletes its keys as soon as the cache can be reached. */
record ExpiryFallback(PendingDeletes deletes) implements LeaseFallback {

  @Override
  public Duration maxLeaseWait() {
    return SHORT_LEASE_WAIT;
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
          ClientTimer.after(GateProtocol.IN_DOUBT_HOLD_NANOS, () -> deletes.add(keys));
        }
      }
    };
  }
}
