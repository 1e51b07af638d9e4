package dev.shoal.protocol.routing;

import dev.shoal.fleet.v1.Lifetime;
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
 * The immutable tables of a plan: a route for each request type and a placement for each object,
 * both by hash. It refers to members by pod name, so it stays valid when pods restart. It may name
 * members that have left the fleet.
 */
public final class PlanTable {
  /** The absence of a plan. */
  public static final PlanTable NONE = builder(0, List.of()).build();

  private static final int HASHES_PER_CHUNK = 32_768;
  private static final double DEFAULT_MISS_PRICE = 5;

  /**
   * The members that a route or a placement points to.
   *
   * @param members positions in {@link PlanTable#members}, best first
   * @param split how many of the first members share a route's traffic evenly; the rest get
   *     requests only when those are overloaded
   * @param lifetime how firmly nodes keep the copies of a placement
   */
  public record Targets(IntList members, int split, Lifetime lifetime) {}

  private final int number;
  private final List<String> members;
  private final boolean strict;
  private final double missPrice;
  private final Long2ObjectMap<Targets> routes;
  private final Long2ObjectMap<Targets> placements;

  private PlanTable(Builder builder) {
    number = builder.number;
    members = builder.members;
    strict = builder.strict;
    missPrice = builder.missPrice;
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
    builder.strict(chunk.getStrict()).missPrice(chunk.getMissPrice()).add(chunk);
    chunks.forEachRemaining(builder::add);
    return builder.build();
  }

  public int number() {
    return number;
  }

  public List<String> members() {
    return members;
  }

  /**
   * Returns whether nodes keep copies only where the plan places them, instead of wherever they are
   * read.
   */
  public boolean isStrict() {
    return strict;
  }

  /** Returns the cost of a miss, as a multiple of the cost of a remote read. */
  public double missPrice() {
    return missPrice;
  }

  /** Returns the same tables under another plan number. */
  public PlanTable renumbered(int other) {
    Builder copy = builder(other, members).strict(strict).missPrice(missPrice);
    copy.routes.putAll(routes);
    copy.placements.putAll(placements);
    return copy.build();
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
    chunks.add(
        PlanChunk.newBuilder()
            .setNumber(number)
            .addAllMembers(members)
            .setStrict(strict)
            .setMissPrice(missPrice)
            .build());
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
    return PlanRow.newBuilder()
        .addAllMembers(targets.members())
        .setSplit(targets.split())
        .setLifetime(targets.lifetime());
  }

  /** Collects rows for one table. Equal lists of members are kept once. */
  public static final class Builder {
    private final int number;
    private final List<String> members;
    private final Long2ObjectMap<Targets> routes = new Long2ObjectOpenHashMap<>();
    private final Long2ObjectMap<Targets> placements = new Long2ObjectOpenHashMap<>();
    private final Map<Targets, Targets> distinct = new HashMap<>();
    private boolean strict;
    private double missPrice = DEFAULT_MISS_PRICE;

    private Builder(int number, List<String> members) {
      this.number = number;
      this.members = List.copyOf(members);
    }

    public Builder strict(boolean isStrict) {
      strict = isStrict;
      return this;
    }

    /** A price that is not above 0 stands for the default. */
    public Builder missPrice(double price) {
      missPrice = price > 0 ? price : DEFAULT_MISS_PRICE;
      return this;
    }

    public Builder route(long requestType, int[] ranked, int split) {
      routes.put(requestType, targets(ranked, split, Lifetime.LIFETIME_LONG));
      return this;
    }

    public Builder place(long keyHash, int[] holders) {
      return place(keyHash, holders, Lifetime.LIFETIME_LONG);
    }

    public Builder place(long keyHash, int[] holders, Lifetime lifetime) {
      placements.put(keyHash, targets(holders, holders.length, lifetime));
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
      Lifetime lifetime =
          row.getLifetime() == Lifetime.UNRECOGNIZED ? Lifetime.LIFETIME_LONG : row.getLifetime();
      Targets targets = targets(ranked, row.getSplit(), lifetime);
      for (int i = 0; i < row.getHashesCount(); i++) {
        table.put(row.getHashes(i), targets);
      }
    }

    private Targets targets(int[] ranked, int split, Lifetime lifetime) {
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
          new Targets(new IntImmutableList(ranked.clone()), split, lifetime), same -> same);
    }
  }
}
