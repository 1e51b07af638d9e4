package dev.shoal.protocol.hashing;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class WireHashesTest {
  @Test
  void hashesAreTheSameInEveryRelease() {
    assertThat(
            LongStream.of(
                    hash("item:7"),
                    hash("{user:2}:cart"),
                    hash("plain"),
                    WireHashes.ofRequestType("/item/7"))
                .mapToObj(Long::toHexString))
        .containsExactly(
            "f07ef77bfef4a824", "b298e00c9078f90d", "8c0a8d75de5b89b", "5193e84f96755d3");
  }

  @Test
  void aKeyHasTheSameHashInABatchAfterALongerOne() {
    List<String> keys = List.of("a:{long tag}:and more", "a:{long", "a", "plain key");

    assertThat(WireHashes.ofKeys(keys.stream().map(ByteString::copyFromUtf8).toList()))
        .containsExactly(keys.stream().mapToLong(WireHashesTest::hash).toArray());
  }

  @Test
  void aTagDecidesTheSlotUnlessItIsEmptyOrUnclosed() {
    assertThat(slot("a{tag}1")).isEqualTo(slot("{tag}{other}")).isEqualTo(slot("tag"));
    assertThat(hash("a{tag}1")).isNotEqualTo(hash("a{tag}2"));
    assertThat(IntStream.range(0, 50).map(i -> slot("{}" + i)).distinct().count())
        .isGreaterThan(40);
    assertThat(IntStream.range(0, 50).map(i -> slot("{" + i)).distinct().count()).isGreaterThan(40);
  }

  @Test
  void aNamespacesKeysFallInItsRangeOfTheirSlot() {
    for (int i = 0; i < 1000; i++) {
      long hash = hash("user:" + i + ":name");
      long first =
          WireHashes.firstInNamespace(WireHashes.slotOf(hash), ByteString.copyFromUtf8("user"));
      long other =
          WireHashes.firstInNamespace(WireHashes.slotOf(hash), ByteString.copyFromUtf8("item"));

      assertThat(hash).isBetween(first, WireHashes.lastInNamespace(first));
      assertThat(WireHashes.lastInNamespace(hash)).isNotEqualTo(WireHashes.lastInNamespace(other));
    }
  }

  @Test
  void anUnnamedRequestIsTheSameInAnyOrder() {
    assertThat(WireHashes.ofUnnamedRequest(new long[] {1, 2, 3}))
        .isEqualTo(WireHashes.ofUnnamedRequest(new long[] {3, 1, 2}))
        .isNotEqualTo(WireHashes.ofUnnamedRequest(new long[] {2, 2, 2}));
  }

  @Test
  void aBloomFilterThatIsSizedForItsKeysHasUnderHalfOfItsBitsSet() {
    KeyBloomFilter filter = KeyBloomFilter.sizedFor(10_000);
    IntStream.range(0, 10_000).forEach(i -> filter.add(hash("in:" + i)));

    // Five probes that each hit with this chance report about one absent key in 100 as held.
    assertThat(BitSet.valueOf(filter.toBytes().toByteArray()).cardinality() / 100_000.0)
        .isBetween(0.38, 0.41);
  }

  private static int slot(String key) {
    return WireHashes.slotOf(hash(key));
  }

  private static long hash(String key) {
    return WireHashes.ofKey(ByteString.copyFromUtf8(key));
  }
}
