package dev.shoal.sidecar.routing;

import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.protocol.routing.PlanTable.Targets;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Routes requests over one set of members under one plan. Not safe for use by several threads.
 *
 * <p>A request type prefers the members of its route in the plan. Without a route it prefers the
 * members on which the plan places most of its keys. All others follow in the order of rendezvous
 * hashing (Thaler and Ravishankar, "Using Name-Based Mappings to Increase Hit Rates", IEEE/ACM
 * Transactions on Networking, 1998). A request goes to the first member that is not overloaded, as
 * measured by {@link MemberLoadBuckets}. The same sequence of calls always gives the same answers.
 *
 * <p>With an {@link OwnZone}, all of that is first done among the members of the zone, each of
 * which stands in for some of the plan's other members. Load is then compared within the zone only.
 */
public final class RequestRouter {
  /** The answer when no member is usable. */
  public static final int NOBODY = -1;

  /** Stands for the keys of a request whose keys are unknown or not needed. */
  private static final long[] NO_KEYS = {};

  /** A key that the plan places outweighs the one vote of a fallback member. */
  private static final int VOTES_PER_KEY = 2;

  /**
   * The unit in which load is counted, with the multiple of the mean load that a member may have.
   */
  private enum LoadUnit {
    READS(1.05),
    // Plans balance reads, of which a count of requests is only a rough measure.
    REQUESTS(1.25);

    final double tolerance;

    LoadUnit(double tolerance) {
      this.tolerance = tolerance;
    }
  }

  private final PlanTable plan;
  private final int[] memberOfPlanPosition;
  private final long[] seeds;
  private final int[] votes;
  private final List<String> members;
  private final LoadUnit unit;
  private OwnZone zone = OwnZone.NONE;

  /** The router that reads the plan as if its members were their stand-ins in the zone. */
  private @Nullable RequestRouter withinZone;

  private MemberLoadBuckets load;
  private LastMemberTable spillTargets = new LastMemberTable();
  private final LastMemberTable runMembers = new LastMemberTable();

  private RequestRouter(List<String> members, PlanTable plan, LoadUnit unit) {
    this(members, plan, unit, plan.members().stream().mapToInt(members::indexOf).toArray());
  }

  private RequestRouter(
      List<String> members, PlanTable plan, LoadUnit unit, int[] memberOfPlanPosition) {
    this.plan = plan;
    this.memberOfPlanPosition = memberOfPlanPosition;
    seeds = members.stream().mapToLong(WireHashes::ofRequestType).toArray();
    votes = new int[members.size()];
    this.members = members;
    this.unit = unit;
    load = new MemberLoadBuckets(members.size(), unit.tolerance);
  }

  /** A router for batches of keys, whose load is counted in reads. */
  public static RequestRouter ofReads(List<String> members, PlanTable plan) {
    return new RequestRouter(members, plan, LoadUnit.READS);
  }

  /** A router for HTTP requests, which all count alike. */
  public static RequestRouter ofRequests(List<String> members, PlanTable plan) {
    return new RequestRouter(members, plan, LoadUnit.REQUESTS);
  }

  /**
   * Returns the router for new members or a new plan. If the members are the same, it keeps their
   * recorded load.
   */
  public RequestRouter following(List<String> nextMembers, PlanTable nextPlan) {
    return following(nextMembers, nextPlan, OwnZone.NONE);
  }

  /**
   * As {@link #following(List, PlanTable)}, for a router that uses other members only if none in
   * its own zone is usable.
   */
  public RequestRouter following(List<String> nextMembers, PlanTable nextPlan, OwnZone nextZone) {
    RequestRouter next = new RequestRouter(nextMembers, nextPlan, unit);
    if (nextMembers.equals(members)) {
      next.load = load;
      next.spillTargets = spillTargets;
    }
    if (nextZone.isPreferred()) {
      int[] standIns = nextZone.standInsFor(next.memberOfPlanPosition);
      RequestRouter near = new RequestRouter(nextMembers, nextPlan, unit, standIns);
      near.load = next.load;
      near.spillTargets = next.spillTargets;
      next.withinZone = near;
      next.zone = nextZone;
    }
    return next;
  }

  /** Routes a request whose keys are not known. */
  public int route(long requestType, IntPredicate usable) {
    return route(requestType, NO_KEYS, 1, usable);
  }

  /** Routes a request that has no member to fall back on. */
  public int route(long requestType, long[] keyHashes, int reads, IntPredicate usable) {
    return route(requestType, keyHashes, NOBODY, reads, usable);
  }

  /**
   * Routes a request, and counts it against the member chosen.
   *
   * @param keyHashes may be left empty unless {@link #needsKeys}
   * @param fallback the member to prefer where the plan has no preference, or {@link #NOBODY}
   * @param reads what the request adds to the load; one that adds nothing never spills
   * @return a position in the list of members, or {@link #NOBODY}
   */
  public int route(
      long requestType, long[] keyHashes, int fallback, int reads, IntPredicate usable) {
    if (withinZone != null) {
      IntPredicate usableInZone = member -> zone.contains(member) && usable.test(member);
      int near =
          withinZone.route(requestType, keyHashes, zone.standInFor(fallback), reads, usableInZone);
      if (near != NOBODY) {
        return near;
      }
    }
    countVotes(needsKeys(requestType) ? keyHashes : NO_KEYS);
    if (fallback != NOBODY) {
      votes[fallback]++;
    }
    int member = best(requestType, usable);
    if (reads > 0 && member != NOBODY) {
      member = unit == LoadUnit.READS ? keptInRun(member, requestType, usable) : member;
      member = load.of(member) > load.limit() / 2 ? spill(member, requestType, usable) : member;
      load.add(member, reads, usable);
    }
    return member;
  }

  /** Whether the keys of a request of this type have a say in where it goes. */
  public boolean needsKeys(long requestType) {
    return plan.locatesKeys() && plan.route(requestType) == null;
  }

  /** Whether the plan has a route for this request type, or knows where most of its keys are. */
  public boolean isPlanned(long requestType, long[] keyHashes) {
    if (plan.route(requestType) != null) {
      return true;
    }
    int located = 0;
    for (int i = 0; plan.locatesKeys() && i < keyHashes.length; i++) {
      located += plan.expectedHolders(keyHashes[i]) == null ? 0 : 1;
    }
    return 2 * located > keyHashes.length;
  }

  /** Every member, in the order in which a request of this type would try them now. */
  public int[] preference(long requestType) {
    countVotes(NO_KEYS);
    boolean[] listed = new boolean[seeds.length];
    int[] order = new int[seeds.length];
    for (int i = 0; i < order.length; i++) {
      order[i] = best(requestType, member -> !listed[member]);
      listed[order[i]] = true;
    }
    return withinZone == null
        ? order
        : IntStream.concat(
                Arrays.stream(withinZone.preference(requestType)).filter(zone::contains),
                Arrays.stream(order).filter(member -> !zone.contains(member)))
            .toArray();
  }

  /**
   * Keeps a split route (one that several members share) on the same member for a short run of
   * requests. Batches that come close together tend to read the same keys, which strict round-robin
   * would copy to every member.
   */
  private int keptInRun(int leastBusy, long requestType, IntPredicate usable) {
    Targets route = plan.route(requestType);
    if (route == null || route.split() == 1) {
      return leastBusy;
    }
    int last = runMembers.of(requestType);
    boolean goesOn =
        last != NOBODY
            && usable.test(last)
            && load.of(last) < load.of(leastBusy) + load.runAllowance();
    int member = goesOn ? last : leastBusy;
    runMembers.remember(requestType, member);
    return member;
  }

  /**
   * Chooses where a request goes when its preferred member is busy. Over half its limit, a member
   * sheds only the request types that have spilled before, and to the same members as before, which
   * have their objects by then. Over the limit it sheds any type. The most frequent types are the
   * likeliest to arrive at such a moment, so a few of them carry the overload away and the rest
   * stay where they are.
   */
  private int spill(int busy, long requestType, IntPredicate usable) {
    double limit = load.limit();
    int earlierTarget = spillTargets.of(requestType);
    if (earlierTarget != NOBODY
        && usable.test(earlierTarget)
        && load.of(earlierTarget) < Math.min(limit, load.of(busy))) {
      return earlierTarget;
    }
    if (load.of(busy) <= limit) {
      return busy;
    }
    int newTarget =
        best(requestType, member -> load.of(member) <= limit / 2 && usable.test(member));
    if (newTarget == NOBODY) {
      return busy;
    }
    spillTargets.remember(requestType, newTarget);
    return newTarget;
  }

  private int best(long requestType, IntPredicate eligible) {
    Targets route = plan.route(requestType);
    int planned = route == null ? NOBODY : bestOfRoute(route, eligible);
    return planned != NOBODY ? planned : bestByVotesThenHash(requestType, eligible);
  }

  private int bestOfRoute(Targets route, IntPredicate eligible) {
    int best = NOBODY;
    for (int i = 0; i < route.members().size() && (i < route.split() || best == NOBODY); i++) {
      int member = memberOfPlanPosition[route.members().getInt(i)];
      if (member != NOBODY
          && eligible.test(member)
          && (best == NOBODY || load.of(member) < load.of(best))) {
        best = member;
      }
    }
    return best;
  }

  private int bestByVotesThenHash(long requestType, IntPredicate eligible) {
    int best = NOBODY;
    long bestScore = 0;
    for (int member = 0; member < seeds.length; member++) {
      long score = WireHashes.mix(requestType ^ seeds[member]);
      boolean better =
          best == NOBODY
              || votes[member] > votes[best]
              || (votes[member] == votes[best] && score > bestScore);
      if (better && eligible.test(member)) {
        best = member;
        bestScore = score;
      }
    }
    return best;
  }

  private void countVotes(long[] keyHashes) {
    Arrays.fill(votes, 0);
    for (long key : keyHashes) {
      Targets holders = plan.expectedHolders(key);
      for (int i = 0; holders != null && i < holders.split(); i++) {
        int member = memberOfPlanPosition[holders.members().getInt(i)];
        if (member != NOBODY) {
          votes[member] += VOTES_PER_KEY;
        }
      }
    }
  }
}
