package dev.shoal.client;

import com.google.protobuf.ByteString;
import java.time.Duration;
import java.util.List;

/** How a {@link Safeguard} lets a write go ahead when it cannot get its write leases. */
interface LeaseFallback {
  /** How long a write waits for leases where waiting longer would gain little. */
  Duration SHORT_LEASE_WAIT = Duration.ofMillis(600);

  /** One commit that is waiting to go ahead without leases, or is doing so. */
  interface UnleasedCommit {
    boolean mayCommit();

    /** Ends the commit. {@code inDoubt} says that the commit may yet take effect. */
    void end(boolean inDoubt);
  }

  /** How long a write waits for leases before it calls {@link #prepare}. */
  Duration maxLeaseWait();

  /** Whether a commit that was prepared now could go ahead almost at once. */
  boolean isReady();

  UnleasedCommit prepare(List<ByteString> keys);
}
