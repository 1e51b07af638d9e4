package dev.shoal.protocol.routing;

import dev.shoal.fleet.v1.PlanChunk;
import dev.shoal.fleet.v1.PlanRow;
import it.unimi.dsi.fastutil.ints.IntImmutableList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMaps;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A plan's routes and placements, by hash. Immutable. It names members rather than incarnations, so
 * it outlives restarts, and it may name members that are no longer there.
 */
public final class PlanTable {
  /** The absence of a plan. */
  public static final PlanTable NONE = builder(0, List.of()).build();

  private static final int HASHES_PER_CHUNK = 32_768;

  /**
   * Where something goes.
   *
   * @param members positions in {@link PlanTable#members}, best first
   * @param split how many of the first members share a route's traffic evenly; the rest take spills
   */
  public record Targets(IntList members, int split) {}

  private final int number;
  private final List<String> members;
  private final Long2ObjectMap<Targets> routes;
  private final Long2ObjectMap<Targets> placements;

  private PlanTable(Builder builder) {
    number = builder.number;
    members = builder.members;
    routes = Long2ObjectMaps.unmodifiable(builder.routes);
    placements = Long2ObjectMaps.unmodifiable(builder.placements);
  }

  public static Builder builder(int number, List<String> members) {
    return new Builder(number, members);
  }

  /** Reads what {@link #toChunks} wrote. */
  public static PlanTable fromChunks(Iterator<PlanChunk> chunks) {
    PlanChunk chunk = chunks.next();
    Builder builder = builder(chunk.getNumber(), chunk.getMembersList());
    builder.add(chunk);
    chunks.forEachRemaining(builder::add);
    return builder.build();
  }

  public int number() {
    return number;
  }

  public List<String> members() {
    return members;
  }

  public @Nullable Targets route(long requestType) {
    return routes.get(requestType);
  }

  public @Nullable Targets placement(long keyHash) {
    return placements.get(keyHash);
  }

  public Long2ObjectMap<Targets> routes() {
    return routes;
  }

  public Long2ObjectMap<Targets> placements() {
    return placements;
  }

  public List<PlanChunk> toChunks() {
    List<PlanChunk> chunks = new ArrayList<>();
    chunks.add(PlanChunk.newBuilder().setNumber(number).addAllMembers(members).build());
    append(routes, PlanChunk.Builder::addRoutes, chunks);
    append(placements, PlanChunk.Builder::addPlacements, chunks);
    return chunks;
  }

  private static void append(
      Long2ObjectMap<Targets> table,
      BiConsumer<PlanChunk.Builder, PlanRow> addRow,
      List<PlanChunk> chunks) {
    var entries = table.long2ObjectEntrySet().iterator();
    while (entries.hasNext()) {
      Map<Targets, PlanRow.Builder> rows = new LinkedHashMap<>();
      for (int i = 0; i < HASHES_PER_CHUNK && entries.hasNext(); i++) {
        var entry = entries.next();
        rows.computeIfAbsent(entry.getValue(), PlanTable::emptyRow).addHashes(entry.getLongKey());
      }
      PlanChunk.Builder chunk = PlanChunk.newBuilder();
      rows.values().forEach(row -> addRow.accept(chunk, row.build()));
      chunks.add(chunk.build());
    }
  }

  private static PlanRow.Builder emptyRow(Targets targets) {
    return PlanRow.newBuilder().addAllMembers(targets.members()).setSplit(targets.split());
  }

  /** Collects rows for one table. Equal lists of members are kept once. */
  public static final class Builder {
    private final int number;
    private final List<String> members;
    private final Long2ObjectMap<Targets> routes = new Long2ObjectOpenHashMap<>();
    private final Long2ObjectMap<Targets> placements = new Long2ObjectOpenHashMap<>();
    private final Map<Targets, Targets> distinct = new HashMap<>();

    private Builder(int number, List<String> members) {
      this.number = number;
      this.members = List.copyOf(members);
    }

    public Builder route(long requestType, int[] ranked, int split) {
      routes.put(requestType, targets(ranked, split));
      return this;
    }

    public Builder place(long keyHash, int[] holders) {
      placements.put(keyHash, targets(holders, holders.length));
      return this;
    }

    public PlanTable build() {
      return new PlanTable(this);
    }

    private void add(PlanChunk chunk) {
      chunk.getRoutesList().forEach(row -> add(row, routes));
      chunk.getPlacementsList().forEach(row -> add(row, placements));
    }

    private void add(PlanRow row, Long2ObjectMap<Targets> table) {
      int[] ranked = row.getMembersList().stream().mapToInt(Integer::intValue).toArray();
      Targets targets = targets(ranked, row.getSplit());
      for (int i = 0; i < row.getHashesCount(); i++) {
        table.put(row.getHashes(i), targets);
      }
    }

    private Targets targets(int[] ranked, int split) {
      if (split < 1 || split > ranked.length) {
        throw new IllegalArgumentException(
            "a plan row splits over " + split + " of its " + ranked.length + " members");
      }
      for (int member : ranked) {
        if (member < 0 || member >= members.size()) {
          throw new IllegalArgumentException(
              "a plan row names member " + member + " of " + members.size());
        }
      }
      return distinct.computeIfAbsent(
          new Targets(new IntImmutableList(ranked.clone()), split), same -> same);
    }
  }
}
