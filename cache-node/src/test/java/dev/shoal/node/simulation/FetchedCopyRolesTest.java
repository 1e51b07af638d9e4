package dev.shoal.node.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.PlanTable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Node c stores objects, and node b fetches them for three request types that read four each. */
class FetchedCopyRolesTest extends RaceScenario {
  private static final int KEYS_PER_TYPE = 4;

  private final Map<Long, String> readerOfKey = new HashMap<>();

  @BeforeEach
  void fetchCopies() {
    fleet = fleetOf(3, Consistency.CONSISTENCY_STRONG, 4096);
    PlanTable plan =
        PlanTable.builder(1, List.of("b"))
            .groups(SampleGroupTables.of(Map.of(WireHashes.ofRequestType("grouped"), 7)), false)
            .routeGroup(7, new int[] {0}, 1)
            .route(WireHashes.ofRequestType("busy"), new int[] {0}, 1)
            .build();
    fleet.nodes().forEach(node -> node.node.evictionPolicy().follow(plan));
    for (int i = 0; i < KEYS_PER_TYPE; i++) {
      for (String type : List.of("grouped", "busy", "unrouted")) {
        // The braces put all keys in one partition, where they compete with each other.
        String key = "{one}" + type + i;
        readerOfKey.put(WireHashes.ofKey(SingleKeyCalls.bytes(key)), type);
        await(at("c").set(key, "v"));
        GetRequest.Builder get = GetRequest.newBuilder().addKeys(SingleKeyCalls.bytes(key));
        get.getContextBuilder().setRequestType(type);
        assertThat(await(fleet.node("b").cache.get(get.build())).getResults(0).getOutcome())
            .isEqualTo(Outcome.OUTCOME_REMOTE);
        pass(50);
      }
    }
  }

  @Test
  void aTransientCopyIsEvictedFirstAndAResidentOneLast() {
    List<String> order = evictAll("b");

    assertThat(order.subList(0, KEYS_PER_TYPE)).containsOnly("unrouted");
    assertThat(order.subList(2 * KEYS_PER_TYPE, 3 * KEYS_PER_TYPE)).containsOnly("grouped");
  }

  @Test
  void theFormerPrimaryOfAResidentCopyBecomesASpare() {
    assertThat(evictAll("c").subList(0, KEYS_PER_TYPE)).containsOnly("grouped");
  }

  @Test
  void otherNodesReadFromTheResidentCopy() {
    evictAll("c");

    assertThat(read("a", "{one}grouped0")).isEqualTo("v");
  }

  /** Returns the reader of each copy in the order of eviction. The home is not told. */
  private List<String> evictAll(String name) {
    var node = fleet.node(name).node;
    var partition =
        node.store().partition(node.store().partitionOf(readerOfKey.keySet().iterator().next()));
    List<String> order = new ArrayList<>();
    while (partition.items() > 0) {
      partition.reclaimMemory(node.now(), hash -> order.add(readerOfKey.get(hash)));
    }
    assertThat(order).hasSize(readerOfKey.size());
    return order;
  }
}
