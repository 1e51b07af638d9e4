package dev.shoal.protocol.routing;

import dev.shoal.fleet.v1.Lifetime;
import dev.shoal.fleet.v1.PlanChunk;
import dev.shoal.fleet.v1.PlanRow;
import dev.shoal.protocol.hashing.WireHashes;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntImmutableList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMaps;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenCustomHashMap;
import it.unimi.dsi.fastutil.longs.LongHash;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * The immutable tables of a plan, all by hash. A plan for a small workload has a route for each
 * request type and a placement for each object. One for a large workload has a {@link GroupTable}
 * and a route for each group. It refers to members by pod name, so it stays valid when pods
 * restart. It may name members that have left the fleet.
 */
public final class PlanTable {
  /** The absence of a plan. */
  public static final PlanTable NONE = builder(0, List.of()).build();

  private static final double DEFAULT_MISS_PRICE = 5;

  /**
   * The members that a route or a placement points to.
   *
   * @param members positions in {@link PlanTable#members}, best first
   * @param split how many of the first members share a route's traffic evenly; the rest get
   *     requests only when those are overloaded
   * @param lifetime how firmly nodes keep the copies of a placement
   * @param seenInPlan for a request type's route, the latest plan whose evidence had that type
   */
  public record Targets(IntList members, int split, Lifetime lifetime, int seenInPlan) {}

  /**
   * Hashes with a random salt. Tables are built from parts of other tables, and with one hash
   * function for all of them the entries would crowd into runs that every look-up has to probe.
   */
  private record SaltedHash(long salt) implements LongHash.Strategy {
    static Long2ObjectMap<Targets> newMap() {
      return new Long2ObjectOpenCustomHashMap<>(
          new SaltedHash(ThreadLocalRandom.current().nextLong()));
    }

    @Override
    public int hashCode(long hash) {
      return (int) WireHashes.mix(hash ^ salt);
    }

    @Override
    public boolean equals(long one, long other) {
      return one == other;
    }
  }

  private final int number;
  private final List<String> members;
  private final boolean strict;
  private final double missPrice;
  private final Long2ObjectMap<Targets> routes;
  private final Long2ObjectMap<Targets> placements;
  private final Long2ObjectMap<Targets> groupRoutes;
  private final GroupTable groups;
  private final boolean groupsByKey;

  private PlanTable(Builder builder) {
    number = builder.number;
    members = builder.members;
    strict = builder.strict;
    missPrice = builder.missPrice;
    routes = Long2ObjectMaps.unmodifiable(builder.routes);
    placements = Long2ObjectMaps.unmodifiable(builder.placements);
    groupRoutes = Long2ObjectMaps.unmodifiable(builder.groupRoutes);
    groups = builder.groups;
    groupsByKey = builder.groupsByKey;
  }

  public static Builder builder(int number, List<String> members) {
    return new Builder(number, members);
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
    copy.groupRoutes.putAll(groupRoutes);
    return copy.groups(groups, groupsByKey).build();
  }

  /** Returns the request type's own route, or else that of its group. */
  public @Nullable Targets route(long requestType) {
    Targets exact = routes.get(requestType);
    if (exact != null || groupsByKey) {
      return exact;
    }
    Targets route = routeOfGroup(requestType);
    return route == null || route.split() == 1 ? route : oneOf(route, requestType);
  }

  public @Nullable Targets placement(long keyHash) {
    return placements.get(keyHash);
  }

  /** Whether {@link #expectedHolders} knows of any key. */
  public boolean locatesKeys() {
    return groupsByKey || !placements.isEmpty();
  }

  /**
   * Returns the key's placement, or else the route of its group. The first {@link Targets#split}
   * members are expected to hold the key.
   */
  public @Nullable Targets expectedHolders(long keyHash) {
    Targets placed = placements.get(keyHash);
    return placed == null && groupsByKey ? routeOfGroup(keyHash) : placed;
  }

  /** The routes that request types have of their own. */
  public Long2ObjectMap<Targets> routes() {
    return routes;
  }

  /** How many request types have a route, of their own or through their group. */
  public int routeCount() {
    return routes.size() + (groupsByKey ? 0 : groups.size());
  }

  public Long2ObjectMap<Targets> placements() {
    return placements;
  }

  /** How many keys have a placement, or a group. */
  public int placementCount() {
    return placements.size() + (groupsByKey ? groups.size() : 0);
  }

  /** The routes of groups, by the groups' numbers. */
  public Long2ObjectMap<Targets> groupRoutes() {
    return groupRoutes;
  }

  public GroupTable groups() {
    return groups;
  }

  /** Whether {@link #groups} holds the hashes of keys, and not of request types. */
  public boolean groupsByKey() {
    return groupsByKey;
  }

  /**
   * Narrows a group's split route to the member that a request type always takes. If it went to
   * each in turn, they would all need copies of its objects.
   */
  private static Targets oneOf(Targets route, long requestType) {
    int[] ranked = route.members().toIntArray();
    IntArrays.swap(ranked, 0, Math.floorMod(requestType, route.split()));
    return new Targets(new IntImmutableList(ranked), 1, route.lifetime(), 0);
  }

  private @Nullable Targets routeOfGroup(long hash) {
    int group = groups.groupOf(hash);
    return group == GroupEntries.NO_GROUP ? null : groupRoutes.get(group);
  }

  /** Collects rows for one table. Equal lists of members are kept once. */
  public static final class Builder {
    private final int number;
    private final List<String> members;
    private final Long2ObjectMap<Targets> routes = SaltedHash.newMap();
    private final Long2ObjectMap<Targets> placements = SaltedHash.newMap();
    private final Long2ObjectMap<Targets> groupRoutes = SaltedHash.newMap();
    private final Map<Targets, Targets> distinct = new HashMap<>();
    private GroupTable groups = GroupTable.EMPTY;
    private boolean groupsByKey;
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

    /** Routes a request type that this plan's evidence has. */
    public Builder route(long requestType, int[] ranked, int split) {
      return route(requestType, ranked, split, number);
    }

    public Builder route(long requestType, int[] ranked, int split, int seenInPlan) {
      routes.put(requestType, targets(ranked, split, Lifetime.LIFETIME_LONG, seenInPlan));
      return this;
    }

    public Builder place(long keyHash, int[] holders) {
      return place(keyHash, holders, Lifetime.LIFETIME_LONG);
    }

    public Builder place(long keyHash, int[] holders, Lifetime lifetime) {
      placements.put(keyHash, targets(holders, holders.length, lifetime, 0));
      return this;
    }

    public Builder routeGroup(int group, int[] ranked, int split) {
      groupRoutes.put(group, targets(ranked, split, Lifetime.LIFETIME_LONG, 0));
      return this;
    }

    /** With {@code byKey} the table holds the hashes of keys, and otherwise of request types. */
    public Builder groups(GroupTable table, boolean byKey) {
      groups = table;
      groupsByKey = byKey && table.size() > 0;
      return this;
    }

    public PlanTable build() {
      return new PlanTable(this);
    }

    void addRowsOf(PlanChunk chunk) {
      chunk.getRoutesList().forEach(row -> add(row, routes));
      chunk.getPlacementsList().forEach(row -> add(row, placements));
      chunk.getGroupRoutesList().forEach(row -> add(row, groupRoutes));
    }

    private void add(PlanRow row, Long2ObjectMap<Targets> table) {
      int[] ranked = row.getMembersList().stream().mapToInt(Integer::intValue).toArray();
      Lifetime lifetime =
          row.getLifetime() == Lifetime.UNRECOGNIZED ? Lifetime.LIFETIME_LONG : row.getLifetime();
      Targets targets = targets(ranked, row.getSplit(), lifetime, row.getSeenInPlan());
      for (int i = 0; i < row.getHashesCount(); i++) {
        table.put(row.getHashes(i), targets);
      }
    }

    private Targets targets(int[] ranked, int split, Lifetime lifetime, int seenInPlan) {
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
          new Targets(new IntImmutableList(ranked.clone()), split, lifetime, seenInPlan),
          same -> same);
    }
  }
}
