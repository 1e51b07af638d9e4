package dev.shoal.node.api;

import dev.shoal.cache.v1.BeginWriteResponse;
import dev.shoal.cache.v1.RenewWriteResponse;
import dev.shoal.protocol.routing.LeaseTimes;
import io.grpc.Status;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * Builds the responses that tell a client of its write leases. The duration in them is shortened to
 * allow for clock drift.
 */
final class WriteLeaseResponses {
  private static final int LEASE_MILLIS =
      (int) TimeUnit.NANOSECONDS.toMillis(LeaseTimes.atMost(LeaseTimes.WRITE_LEASE_NANOS));

  private WriteLeaseResponses() {}

  /** Builds the response to BeginWrite, or throws UNAVAILABLE if any lease was refused. */
  static BeginWriteResponse granted(List<Long> leases) {
    if (leases.contains(0L)) {
      throw Status.UNAVAILABLE
          .withDescription("too many write leases are held: roll back, and try again later")
          .asRuntimeException();
    }
    return BeginWriteResponse.newBuilder()
        .addAllLeases(leases)
        .setLeaseMillis(LEASE_MILLIS)
        .build();
  }

  static RenewWriteResponse renewed(List<Boolean> renewed) {
    return RenewWriteResponse.newBuilder()
        .addAllRenewed(renewed)
        .setLeaseMillis(LEASE_MILLIS)
        .build();
  }
}
