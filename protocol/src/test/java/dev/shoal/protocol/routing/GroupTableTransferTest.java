package dev.shoal.protocol.routing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Iterators;
import com.google.common.collect.Lists;
import dev.shoal.fleet.v1.GetPlanRequest;
import dev.shoal.fleet.v1.GroupTableChanges;
import dev.shoal.fleet.v1.PlanChunk;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Sends group tables whole and as differences, and compares what arrives with a plain map. */
class GroupTableTransferTest {
  /** Hashes that fall into the first and last few shards, so that each of those has many. */
  private static final long[] CROWDED =
      LongStream.iterate(1, hash -> hash + 1)
          .filter(
              hash -> Math.abs((short) GroupEntries.shardOf(GroupEntries.fingerprint(hash))) < 4)
          .limit(600)
          .toArray();

  /** The group of each fingerprint. */
  private final Map<Integer, Integer> model = new HashMap<>();

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  @Tag("A1")
  void anyHistoryOfDifferencesEndsInTheTableThatIsBuiltAtOnce(int seed) {
    Random random = new Random(seed);
    GroupTable sent = GroupTable.EMPTY;
    GroupTable held = GroupTable.EMPTY;
    for (int step = 0; step < 20; step++) {
      Map<Integer, Integer> before = Map.copyOf(model);
      changeAtRandom(random);
      GroupTable next = table();
      boolean whole = random.nextInt(4) == 0;
      List<PlanChunk> chunks = chunks(next, held, whole ? GroupTable.EMPTY : sent);
      if (random.nextBoolean()) {
        held = PlanChunks.readOverwriting(chunks.iterator(), held).groups();
      } else {
        GroupTable base = held;
        held = PlanChunks.read(chunks.iterator(), base).groups();
        assertHolds(base, before);
      }
      sent = next;

      assertHolds(held, model);
      assertSameShards(held, next);
      assertThat(changesIn(chunks))
          .isEqualTo(whole || model.isEmpty() ? model.size() : differencesFrom(before));
    }
  }

  @Test
  void anInterruptedOverwriteStillAnswersAndIsMendedByAWholeTransfer() {
    GroupTable first = filled(100_000, 1);
    GroupTable held = filled(100_000, 1);
    GroupTable second = filled(100_000, 2);
    List<PlanChunk> chunks = chunks(second, held, first);

    assertThatThrownBy(() ->
            PlanChunks.readOverwriting(Iterators.limit(chunks.iterator(), chunks.size() - 1), held))
        .hasMessageContaining("stop short");
    assertThat(LongStream.range(0, 100_000).mapToInt(held::groupOf).distinct()).containsOnly(1, 2);

    List<PlanChunk> again = chunks(second, held, first);
    assertThat(again.getFirst().getBaseChecksum()).isZero();
    assertSameShards(PlanChunks.readOverwriting(again.iterator(), held).groups(), second);
  }

  @Test
  void malformedChangesAreRefused() {
    int low = GroupEntries.entry(-5, 1, 0);
    int high = GroupEntries.entry(5, 1, 0);

    assertRefused(run -> run.setFirstShard(1), "skip a shard");
    assertRefused(run -> run.clearCounts(), "skip a shard");
    assertRefused(run -> run.clearCounts().addCounts(0), "stop short");
    assertRefused(run -> run.setCounts(0, 99), "lack entries");
    assertRefused(run -> run.setCounts(0, -1), "lack entries");
    assertRefused(run -> run.setCounts(0, 2).setEntries(0, high).setEntries(1, low), "not sorted");
    assertRefused(run -> run.setCounts(0, 2).setEntries(0, low).setEntries(1, low), "not sorted");
    assertRefused(run -> run.setEntries(0, low), "does not match its checksum");
  }

  @Test
  void aTableOverTheLimitIsRefused() {
    int[] crowded =
        IntStream.range(0, GroupTable.MAX_ENTRIES / GroupEntries.SHARDS + 1)
            .map(tag -> GroupEntries.entry(tag, 1, 0))
            .toArray();
    GroupTable tooLarge = GroupTable.of(_ -> crowded);

    assertThatThrownBy(
            () -> PlanChunks.read(chunks(tooLarge, tooLarge, tooLarge).iterator(), tooLarge))
        .hasMessageContaining("too many entries");
  }

  @Test
  void differencesFromAnotherTableAndAnEmptyStreamAreRefused() {
    GroupTable base = filled(10, 1);
    Iterator<PlanChunk> chunks = chunks(filled(10, 2), base, base).iterator();
    GroupTable other = filled(10, 3);

    assertThatThrownBy(() -> PlanChunks.readOverwriting(chunks, other))
        .hasMessageContaining("a table that is not held");
    assertSameShards(other, table());
    assertThatThrownBy(() -> PlanChunks.read(Collections.emptyIterator(), other))
        .hasMessageContaining("without its header");
  }

  @Test
  void aCallerThatDoesNotAskForGroupsGetsOnlyTheExactRoutes() {
    PlanTable plan = plan(filled(10, 1));
    GetPlanRequest released = GetPlanRequest.newBuilder().setNumber(1).build();

    List<PlanChunk> chunks = Lists.newArrayList(PlanChunks.of(plan, released, List.of()));
    PlanTable received = PlanChunks.read(chunks.iterator(), GroupTable.EMPTY);

    assertThat(chunks)
        .noneMatch(chunk -> chunk.hasGroupChanges() || chunk.getGroupRoutesCount() > 0);
    assertThat(received.members()).isEqualTo(plan.members());
    assertThat(received.route(-1)).isNotNull().isEqualTo(plan.route(-1));
    assertThat(plan.route(3)).isNotNull();
    assertThat(received.route(3)).isNull();
  }

  private void assertRefused(UnaryOperator<GroupTableChanges.Builder> damage, String fault) {
    List<PlanChunk> chunks = chunks(filled(10, 1), GroupTable.EMPTY, GroupTable.EMPTY);
    GroupTableChanges.Builder run = chunks.removeLast().getGroupChanges().toBuilder();
    chunks.add(PlanChunk.newBuilder().setGroupChanges(damage.apply(run)).build());

    assertThatThrownBy(() -> PlanChunks.read(chunks.iterator(), GroupTable.EMPTY))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(fault);
  }

  private void changeAtRandom(Random random) {
    int kind = random.nextInt(8);
    if (kind == 0) {
      model.clear();
    }
    for (int left = kind < 2 ? 0 : random.nextInt(400); left > 0; left--) {
      int fingerprint = GroupEntries.fingerprint(CROWDED[random.nextInt(CROWDED.length)]);
      if (random.nextInt(3) == 0) {
        model.remove(fingerprint);
      } else {
        model.put(fingerprint, random.nextInt(GroupEntries.GROUPS));
      }
    }
  }

  private long differencesFrom(Map<Integer, Integer> before) {
    return model.entrySet().stream().filter(now -> !before.entrySet().contains(now)).count()
        + before.keySet().stream().filter(old -> !model.containsKey(old)).count();
  }

  private GroupTable filled(int hashes, int group) {
    LongStream.range(0, hashes).forEach(hash -> model.put(GroupEntries.fingerprint(hash), group));
    return table();
  }

  private GroupTable table() {
    Map<Integer, IntArrayList> shards = new TreeMap<>();
    model.forEach((fingerprint, group) ->
        shards
            .computeIfAbsent(GroupEntries.shardOf(fingerprint), _ -> new IntArrayList())
            .add(GroupEntries.entry(GroupEntries.tagOf(fingerprint), group, 0)));
    return GroupTable.of(shard ->
        shards.containsKey(shard) ? shards.get(shard).intStream().sorted().toArray() : new int[0]);
  }

  private static PlanTable plan(GroupTable table) {
    return PlanTable.builder(1, List.of("a", "b"))
        .route(-1, new int[] {0}, 1)
        .routeGroup(1, new int[] {1}, 1)
        .groups(table, false)
        .build();
  }

  /** What a source that also has {@code known} sends to a caller that has {@code held}. */
  private static List<PlanChunk> chunks(GroupTable table, GroupTable held, GroupTable known) {
    List<PlanChunk> chunks = new ArrayList<>();
    PlanChunks.of(plan(table), PlanChunks.request(1, held).build(), List.of(known))
        .forEachRemaining(chunks::add);
    return chunks;
  }

  private static long changesIn(List<PlanChunk> chunks) {
    return chunks.stream().mapToLong(chunk -> chunk.getGroupChanges().getEntriesCount()).sum();
  }

  private static void assertHolds(GroupTable table, Map<Integer, Integer> groups) {
    assertThat(table.size()).isEqualTo(groups.size());
    for (long hash : CROWDED) {
      assertThat(table.groupOf(hash))
          .isEqualTo(groups.getOrDefault(GroupEntries.fingerprint(hash), GroupEntries.NO_GROUP));
    }
  }

  /** A look-up reads nothing but one shard, so equal shards mean equal work. */
  private static void assertSameShards(GroupTable actual, GroupTable expected) {
    assertThat(actual.checksum()).isEqualTo(expected.checksum());
    assertThat(
            IntStream.range(0, GroupEntries.SHARDS)
                .filter(shard -> !Arrays.equals(actual.shard(shard), expected.shard(shard))))
        .isEmpty();
  }
}
