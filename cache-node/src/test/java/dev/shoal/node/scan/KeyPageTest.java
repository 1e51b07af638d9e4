package dev.shoal.node.scan;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.ScanRequest;
import dev.shoal.cache.v1.ScannedKey;
import dev.shoal.fleet.v1.ListingRequest;
import dev.shoal.node.store.KeyWalk;
import dev.shoal.protocol.limits.CacheApiLimits;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeyPageTest {
  private static final int LONG_AGO = 1;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anExpiredKeyIsListedOnlyOnRequest(boolean includeExpired) {
    KeyPage page =
        new KeyPage(
            ListingRequest.newBuilder()
                .setScan(ScanRequest.newBuilder().setIncludeExpired(includeExpired))
                .setMaxKeys(10)
                .setMaxKeyBytes(100)
                .build(),
            false);

    page.visit(new KeyWalk.HeldKey(7, ByteString.copyFromUtf8("k"), 0, LONG_AGO, true, true));

    assertThat(page.toResponse().getKeysList()).hasSize(includeExpired ? 1 : 0);
  }

  @Test
  void theLongestKeyFitsInANodesShareInTheLargestFleet() {
    long position = 7;
    ScanRequest scan = ScanRequest.newBuilder().setCursor(position).build();
    int nodes = CacheApiLimits.NODES + CacheApiLimits.ATTACHED_NODES;
    KeyPage page = new KeyPage(FleetScanner.shareOf(scan, nodes).build(), false);
    ByteString key = ByteString.copyFromUtf8("k".repeat(CacheApiLimits.KEY_BYTES));

    page.visit(new KeyWalk.HeldKey(position, key, 0, 0, true, true));

    assertThat(page.toResponse().getKeysList()).extracting(ScannedKey::getKey).containsExactly(key);
  }
}
