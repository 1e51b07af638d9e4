package dev.shoal.protocol.routing;

import com.google.common.collect.AbstractIterator;
import com.google.common.collect.Iterators;
import com.google.common.collect.PeekingIterator;
import dev.shoal.fleet.v1.GetPlanRequest;
import dev.shoal.fleet.v1.PlanChunk;
import dev.shoal.fleet.v1.PlanRow;
import dev.shoal.protocol.routing.PlanTable.Targets;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Turns a {@link PlanTable} into the chunks that travel between programs, and back. A header comes
 * first, then the rows, and last the group table.
 */
public final class PlanChunks {
  private static final int HASHES_PER_CHUNK = 32_768;

  private PlanChunks() {}

  /** The request for a whole plan, by a caller that has the given group table. */
  public static GetPlanRequest.Builder request(int number, GroupTable base) {
    return GetPlanRequest.newBuilder()
        .setNumber(number)
        .setWithGroups(true)
        .setBaseChecksum(base.checksum());
  }

  /**
   * Returns what the request asks for. Each chunk is made only when it is needed, so that a source
   * can serve a large plan to many callers at once.
   *
   * @param known the group tables that the source has, one of which may be the caller's base
   */
  public static Iterator<PlanChunk> of(
      PlanTable plan, GetPlanRequest request, List<GroupTable> known) {
    PlanChunk.Builder header =
        PlanChunk.newBuilder()
            .setNumber(plan.number())
            .addAllMembers(plan.members())
            .setStrict(plan.isStrict())
            .setMissPrice(plan.missPrice());
    List<Iterator<PlanChunk>> parts = new ArrayList<>();
    parts.add(rows(plan.routes(), PlanChunk.Builder::addRoutes));
    if (!request.getWithoutPlacements()) {
      parts.add(rows(plan.placements(), PlanChunk.Builder::addPlacements));
    }
    if (request.getWithGroups() && plan.groups().size() > 0) {
      GroupTable base =
          known.stream()
              .filter(table -> table.checksum() == request.getBaseChecksum())
              .findAny()
              .orElse(GroupTable.EMPTY);
      header
          .setGroupChecksum(plan.groups().checksum())
          .setBaseChecksum(base.checksum())
          .setGroupsByKey(plan.groupsByKey());
      parts.add(rows(plan.groupRoutes(), PlanChunk.Builder::addGroupRoutes));
      parts.add(
          Iterators.transform(
              GroupTableDiff.between(base, plan.groups()),
              changes -> PlanChunk.newBuilder().setGroupChanges(changes).build()));
    }
    parts.addFirst(Iterators.singletonIterator(header.build()));
    return Iterators.concat(parts.iterator());
  }

  /**
   * Reads a plan. It throws {@link IllegalArgumentException} if the chunks are malformed, or are
   * differences from another table than {@code base}.
   */
  public static PlanTable read(Iterator<PlanChunk> chunks, GroupTable base) {
    return read(chunks, base, GroupTable::of);
  }

  /**
   * As {@link #read}, but reuses the memory of {@code base}, as {@link GroupTable#overwrite} does.
   */
  public static PlanTable readOverwriting(Iterator<PlanChunk> chunks, GroupTable base) {
    return read(chunks, base, base::overwrite);
  }

  private static PlanTable read(
      Iterator<PlanChunk> received,
      GroupTable base,
      Function<IntFunction<int[]>, GroupTable> newTable) {
    PeekingIterator<PlanChunk> chunks = Iterators.peekingIterator(received);
    if (!chunks.hasNext()) {
      throw new IllegalArgumentException("a plan came without its header");
    }
    PlanChunk header = chunks.peek();
    PlanTable.Builder plan =
        PlanTable.builder(header.getNumber(), header.getMembersList())
            .strict(header.getStrict())
            .missPrice(header.getMissPrice());
    while (chunks.hasNext() && !chunks.peek().hasGroupChanges()) {
      plan.addRowsOf(chunks.next());
    }
    if (header.getGroupChecksum() == 0) {
      return plan.build();
    }
    if (header.getBaseChecksum() != 0 && header.getBaseChecksum() != base.checksum()) {
      throw new IllegalArgumentException(
          "a plan came as differences from a table that is not held");
    }
    GroupTable groups =
        newTable.apply(
            GroupTableDiff.applying(
                Iterators.transform(chunks, PlanChunk::getGroupChanges),
                header.getBaseChecksum() == 0 ? GroupTable.EMPTY : base));
    if (chunks.hasNext() || groups.checksum() != header.getGroupChecksum()) {
      throw new IllegalArgumentException("a plan's group table does not match its checksum");
    }
    return plan.groups(groups, header.getGroupsByKey()).build();
  }

  private static Iterator<PlanChunk> rows(
      Long2ObjectMap<Targets> table, BiConsumer<PlanChunk.Builder, PlanRow> addRow) {
    var entries = table.long2ObjectEntrySet().iterator();
    return new AbstractIterator<>() {
      @Override
      protected @Nullable PlanChunk computeNext() {
        Map<Targets, PlanRow.Builder> rows = new LinkedHashMap<>();
        for (int i = 0; i < HASHES_PER_CHUNK && entries.hasNext(); i++) {
          var entry = entries.next();
          rows.computeIfAbsent(entry.getValue(), PlanChunks::emptyRow)
              .addHashes(entry.getLongKey());
        }
        PlanChunk.Builder chunk = PlanChunk.newBuilder();
        rows.values().forEach(row -> addRow.accept(chunk, row.build()));
        return rows.isEmpty() ? endOfData() : chunk.build();
      }
    };
  }

  private static PlanRow.Builder emptyRow(Targets targets) {
    return PlanRow.newBuilder()
        .addAllMembers(targets.members())
        .setSplit(targets.split())
        .setLifetime(targets.lifetime())
        .setSeenInPlan(targets.seenInPlan());
  }
}
