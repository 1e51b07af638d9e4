package dev.shoal.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.shoal.protocol.hashing.KeyBloomFilter;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.LeaseTimes;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The expected values are those that the jars of release 6c7e959 compute. They never move. */
class WireValuesTest {
  private static final String WAY_OUT =
      "Pods of different releases must agree on this value during an upgrade. Undo the change";

  private static final long ITEM_HASH = 0xf07ef77bfef4a824L;

  @ParameterizedTest
  @CsvSource({
    "a, 6260a8f9a86cd53b",
    "12345678, 4ac0a805ddb8336c",
    "123456789, d070a87007681b73",
    "item:7, f07ef77bfef4a824",
    ":7, 7160a8d56921bf7b",
    "{user:2}:cart, b298e00c9078f90d",
    "cart:{user:2}, b2945e866258d97b",
    "a{}b, 53a0a8a63a41b74b",
    "a{b, 4740a8281a53397a",
    "naïve:ключ, 24e177d1af3b5ec",
  })
  void aKeyKeepsItsHash(String key, String hash) {
    assertThat(Long.toHexString(WireHashes.ofKey(key.getBytes(UTF_8)))).as(WAY_OUT).isEqualTo(hash);
  }

  @Test
  void aHashKeepsItsSlotAndNamespace() {
    assertThat(
            List.of(
                WireHashes.SLOTS, WireHashes.slotOf(ITEM_HASH), WireHashes.namespaceOf(ITEM_HASH)))
        .as(WAY_OUT)
        .containsExactly(4096, 3847, 3831);
    assertThat(WireHashes.firstInNamespace(7, ByteString.copyFromUtf8("item")))
        .as(WAY_OUT)
        .isEqualTo(0x7ef70000000000L);
  }

  @Test
  void aRequestTypeKeepsItsHash() {
    assertThat(
            List.of(
                WireHashes.ofRequestType(""),
                WireHashes.ofRequestType("/item/7"),
                WireHashes.ofUnnamedRequest(new long[] {1, 2, 3})))
        .as(WAY_OUT)
        .containsExactly(0x9ae16a3b2f90404fL, 0x5193e84f96755d3L, 0x50b7ada22d4a435fL);
  }

  @Test
  void aBloomFilterKeepsItsBits() {
    KeyBloomFilter filter = KeyBloomFilter.sizedFor(0);
    filter.add(1);
    filter.add(ITEM_HASH);

    assertThat(HexFormat.of().formatHex(filter.toBytes().toByteArray()))
        .as(WAY_OUT)
        .isEqualTo("0000609010804040");
  }

  @Test
  void leasesKeepTheirLengthsAndTheirMarginForClockDrift() {
    assertThat(
            List.of(
                LeaseTimes.QUORUM_LEASE_NANOS,
                LeaseTimes.WRITE_LEASE_NANOS,
                LeaseTimes.atLeast(1600),
                LeaseTimes.atMost(1600)))
        .as(WAY_OUT)
        .containsExactly(4_000_000_000L, 10_000_000_000L, 1700L, 1500L);
  }
}
