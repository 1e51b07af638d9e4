package dev.shoal.sidecar.routing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.fleet.v1.Member;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.sidecar.GroupTableEditor;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class RequestRouterTest {
  private static final List<String> MEMBERS = List.of("a", "b", "c", "d");
  private static final long[] NO_KEYS = {};

  private final PlanTable.Builder plan = PlanTable.builder(1, MEMBERS);

  @Test
  @Tag("P4")
  void theOrderOfMembersDoesNotChangeRoutes() {
    plan.route(type(0), new int[] {2}, 1);

    assertThat(destinations(List.of("d", "b", "a", "c"))).isEqualTo(destinations(MEMBERS));
  }

  @Test
  @Tag("P4")
  void removingAMemberMovesOnlyItsRequestsAndSpreadsThem() {
    List<String> before = destinations(MEMBERS);
    List<String> after = destinations(List.of("a", "c", "d"));

    List<Integer> moved =
        IntStream.range(0, before.size())
            .filter(i -> !before.get(i).equals(after.get(i)))
            .boxed()
            .toList();
    assertThat(moved.stream().map(before::get)).containsOnly("b");
    assertThat(moved.stream().map(after::get)).containsOnly("a", "c", "d");
  }

  @Test
  void withinAZoneEachMemberTakesOverWholeGroupsOfTheOthers() {
    IntStream.range(0, 40).forEach(i -> plan.route(type(i), new int[] {i % 4}, 1));
    RequestRouter router = inZoneOfBAndD();

    for (int i = 0; i < 40; i++) {
      assertThat(router.route(type(i), _ -> true)).isEqualTo(i % 4 < 2 ? 1 : 3);
    }
    assertThat(router.preference(type(2))).containsExactly(3, 1, 2, 0);
  }

  @Test
  void aRequestLeavesItsZoneOnlyIfNoMemberThereIsUsable() {
    plan.route(type(0), new int[] {2}, 1);
    RequestRouter router = inZoneOfBAndD();

    assertThat(IntStream.range(0, 5000).map(_ -> router.route(type(0), _ -> true)).distinct())
        .as("a hot type spills within the zone")
        .containsExactlyInAnyOrder(1, 3);
    assertThat(router.route(type(1), NO_KEYS, 0, 0, _ -> true)).as("for its home").isEqualTo(1);
    assertThat(router.route(type(0), member -> member != 3)).isEqualTo(1);
    assertThat(router.route(type(0), member -> member % 2 == 0)).isEqualTo(2);
  }

  private RequestRouter inZoneOfBAndD() {
    List<Member> zoned =
        Stream.of("x", "y", "x", "y").map(it -> Member.newBuilder().setZone(it).build()).toList();
    return RequestRouter.ofRequests(List.of(), PlanTable.NONE)
        .following(MEMBERS, plan.build(), OwnZone.of(zoned, "y"));
  }

  @Test
  void aRouteFallsDownItsListPastMembersThatAreGoneOrUnusable() {
    plan.route(1, new int[] {3, 1, 0}, 1);
    RequestRouter router = RequestRouter.ofRequests(List.of("a", "b", "c"), plan.build());

    assertThat(router.route(1, member -> true)).isEqualTo(1);
    assertThat(router.route(1, member -> member != 1)).isEqualTo(0);
    assertThat(router.route(1, member -> member == 2)).isEqualTo(2);
    assertThat(router.route(1, member -> false)).isEqualTo(RequestRouter.NOBODY);
  }

  @Test
  void aGroupsSplitRouteAlwaysSendsOneRequestTypeToOneMember() {
    GroupTableEditor groups = new GroupTableEditor();
    IntStream.range(0, 200).forEach(i -> groups.put(type(i), 5));
    plan.groups(groups.table(), false).routeGroup(5, new int[] {1, 3, 0}, 2);
    RequestRouter router = RequestRouter.ofRequests(MEMBERS, plan.build());

    // Only the two members of the split are usable, so that neither is over its share.
    Set<Integer> used = new HashSet<>();
    for (int i = 0; i < 200; i++) {
      int first = router.route(type(i), member -> member % 2 == 1);
      assertThat(router.route(type(i), member -> member % 2 == 1)).isEqualTo(first);
      assertThat(router.preference(type(i))).startsWith(first, 4 - first, 0);
      used.add(first);
    }
    assertThat(used).containsOnly(1, 3);
  }

  @Test
  void aBatchGoesToTheMemberOfMostOfItsKeysGroups() {
    plan.groups(new GroupTableEditor().put(1, 5).put(2, 6).put(3, 6).put(4, 6).table(), true)
        .routeGroup(5, new int[] {0}, 1)
        .routeGroup(6, new int[] {2, 0}, 1)
        .place(4, new int[] {3});
    RequestRouter router = RequestRouter.ofReads(MEMBERS, plan.build());

    for (int type = 1; type <= 20; type++) {
      assertThat(router.needsKeys(type)).isTrue();
      assertThat(router.route(type, new long[] {1, 2, 3, 99}, 0, _ -> true)).isEqualTo(2);
      assertThat(router.route(type, new long[] {1, 99}, 0, _ -> true)).isZero();
      assertThat(router.route(type, new long[] {4}, 0, _ -> true)).isEqualTo(3);
    }
  }

  @Test
  void aSplitRouteSharesItsTraffic() {
    RequestRouter router =
        RequestRouter.ofRequests(MEMBERS, plan.route(1, new int[] {1, 3, 0}, 2).build());

    assertThat(IntStream.range(0, 4).map(i -> router.route(1, member -> true)))
        .containsExactly(1, 3, 1, 3);
  }

  @Test
  void batchesOfASplitRouteTakeItsMembersInEvenRuns() {
    RequestRouter router =
        RequestRouter.ofReads(MEMBERS, plan.route(1, new int[] {0, 1, 2, 3}, 4).build());

    int[] sent =
        IntStream.range(0, 4000).map(i -> router.route(1, NO_KEYS, 10, member -> true)).toArray();

    assertThat(IntStream.range(1, sent.length).filter(i -> sent[i] != sent[i - 1]).count())
        .isBetween(200L, 600L);
    assertThat(Arrays.stream(sent).filter(member -> member == 3).count()).isBetween(800L, 1100L);
  }

  @Test
  void aBalancedPlanIsFollowedAlmostAlways() {
    IntStream.range(0, 400).forEach(i -> plan.route(type(i), new int[] {i % 4}, 1));
    RequestRouter router = RequestRouter.ofReads(MEMBERS, plan.build());
    Random random = new Random(1);

    long spilled =
        random
            .ints(100_000, 0, 400)
            .filter(i ->
                router.route(type(i), NO_KEYS, 1 + random.nextInt(50), member -> true) != i % 4)
            .count();

    assertThat(spilled).isLessThan(100);
  }

  @Test
  void aHotRequestTypeCannotOverloadItsMember() {
    RequestRouter router =
        RequestRouter.ofReads(MEMBERS, plan.route(type(0), new int[] {0}, 1).build());
    Random random = new Random(1);
    int[] served = new int[4];

    for (int i = 0; i < 40_000; i++) {
      served[router.route(type(random.nextBoolean() ? 0 : i), NO_KEYS, 10, member -> true)]++;
    }

    assertThat(Arrays.stream(served).max().orElseThrow()).isBetween(10_000, 11_000);
  }

  @Test
  void aFewRequestTypesCarryAnOverloadAndTheRestStayPut() {
    IntStream.range(0, 1000)
        .forEach(i -> plan.route(type(i), new int[] {i < 100 ? 0 : 1 + i % 3}, 1));
    RequestRouter router = RequestRouter.ofReads(MEMBERS, plan.build());
    Random random = new Random(1);
    Set<Integer> spilled = new HashSet<>();

    for (int i = 0; i < 100_000; i++) {
      int chosen = random.nextInt(100) < 30 ? random.nextInt(100) : 100 + random.nextInt(900);
      if (router.route(type(chosen), NO_KEYS, 10, member -> true) != 0 && chosen < 100) {
        spilled.add(chosen);
      }
    }

    assertThat(spilled).hasSizeBetween(10, 50);
  }

  @Test
  void aMemberThatComesBackIsNotFlooded() {
    RequestRouter router = RequestRouter.ofRequests(MEMBERS, PlanTable.NONE);
    IntStream.range(0, 10_000).forEach(i -> router.route(type(i), member -> member != 0));

    long sent =
        IntStream.range(0, 400).filter(i -> router.route(type(i), member -> true) == 0).count();

    assertThat(sent).isBetween(70L, 130L);
  }

  @Test
  void aBatchWithoutARouteGoesWhereMostOfItsKeysArePlaced() {
    plan.place(1, new int[] {0, 2}).place(2, new int[] {2}).place(3, new int[] {1});
    RequestRouter router =
        RequestRouter.ofReads(MEMBERS, plan.route(type(0), new int[] {3}, 1).build());
    long[] keys = {1, 2, 3, 4};

    assertThat(IntStream.range(1, 9).map(i -> router.route(type(i), keys, 4, member -> true)))
        .containsOnly(2);
    assertThat(router.route(type(0), keys, 4, member -> true)).isEqualTo(3);
  }

  private List<String> destinations(List<String> members) {
    RequestRouter router = RequestRouter.ofRequests(members, plan.build());
    return IntStream.range(0, 2000)
        .mapToObj(i -> members.get(router.route(type(i), member -> true)))
        .toList();
  }

  private static long type(int number) {
    return WireHashes.ofRequestType("/page/" + number);
  }
}
