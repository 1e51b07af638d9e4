package dev.shoal.node.api;

import dev.shoal.cache.v1.BeginWriteRequest;
import dev.shoal.cache.v1.BeginWriteResponse;
import dev.shoal.cache.v1.EndWriteRequest;
import dev.shoal.cache.v1.RenewWriteResponse;
import dev.shoal.frontend.api.CacheApi;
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

  /**
   * Builds the response to BeginWrite, or throws UNAVAILABLE if any lease is missing. The caller
   * then never learns of the other leases and cannot commit, so they are ended through {@code
   * cache} rather than left to block their keys.
   */
  static BeginWriteResponse granted(BeginWriteRequest request, List<Long> leases, CacheApi cache) {
    if (leases.contains(0L)) {
      EndWriteRequest.Builder release = EndWriteRequest.newBuilder();
      for (int i = 0; i < leases.size(); i++) {
        if (leases.get(i) != 0) {
          release.addEntriesBuilder().setKey(request.getKeys(i)).setLease(leases.get(i));
        }
      }
      if (release.getEntriesCount() > 0) {
        cache.endWrite(release.build());
      }
      throw Status.UNAVAILABLE
          .withDescription(
              "a key's home did not answer, or holds too many write leases: roll back, and try again later")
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
