package dev.shoal.bench.site;

import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Which members each profile page of a social site shows. A page is computed from a seeded hash of
 * its member, and only each community's start is stored, so 100 million members take under a
 * megabyte. It is immutable.
 *
 * <p>Members sit in a row of seats, in shuffled order, so that a member's number says nothing. The
 * row is cut into communities of 50 to 5,000 seats, log-uniform in size; the last may be smaller. A
 * page shows its member and 11 friends, less any repeats. Each friend is drawn from the member's
 * community, or for a given share from the whole row, and in either case at the square of a uniform
 * number, which favours the first seats.
 *
 * <p>In the drift, a given share of the members swap seats in random pairs. A mover's page then
 * shows friends from the new community. The pages that showed a mover as a neighbour show whoever
 * took that seat, so old neighbours stop showing the mover and new ones begin to. Friends who were
 * drawn from the whole row stay friends.
 */
public final class SiteModel {
  /** The most members that a site can have. */
  public static final int MAX_MEMBERS = 1_000_000_000;

  private static final int FRIENDS = 11;
  private static final int MIN_COMMUNITY = 50;
  private static final int MAX_COMMUNITY = 5000;

  private final int members;
  private final double outsideShare;
  private final int movers;
  private final long pageSeed;
  private final SeededPermutation firstSeats;

  /** The members that this puts below {@link #movers} move, and 2n swaps with 2n + 1. */
  private final SeededPermutation movingOrder;

  /** The first seat of each community, and then the number of seats. */
  private final int[] communityStarts;

  /**
   * @param outsideShare the share of friends who are drawn from everyone
   * @param movingShare the share of members who change community in the drift
   */
  public SiteModel(int members, long seed, double outsideShare, double movingShare) {
    this.members = members;
    this.outsideShare = outsideShare;
    movers = (int) (members * movingShare) / 2 * 2;
    SplittableRandom random = new SplittableRandom(seed);
    pageSeed = random.nextLong();
    firstSeats = new SeededPermutation(members, random.nextLong());
    movingOrder = new SeededPermutation(members, random.nextLong());
    IntArrayList starts = new IntArrayList();
    for (int start = 0; start < members; start += communitySize(random)) {
      starts.add(start);
    }
    starts.add(members);
    communityStarts = starts.toIntArray();
  }

  public int members() {
    return members;
  }

  /** The members that a member's page shows, each once, beginning with that member. */
  public int[] page(int member, boolean drifted) {
    int community = communityOf(member, drifted);
    int start = communityStarts[community];
    int size = communityStarts[community + 1] - start;
    SplittableRandom random = new SplittableRandom(HashCommon.murmurHash3(pageSeed + member));
    IntArrayList shown = new IntArrayList(1 + FRIENDS);
    shown.add(member);
    for (int i = 0; i < FRIENDS; i++) {
      boolean outside = random.nextDouble() < outsideShare;
      double uniform = random.nextDouble();
      double place = uniform * uniform;
      int friend =
          outside
              ? firstSeats.invert((int) (members * place))
              : swapped(firstSeats.invert(start + (int) (size * place)), drifted);
      if (!shown.contains(friend)) {
        shown.add(friend);
      }
    }
    return shown.toIntArray();
  }

  /** The number of a member's community, counted from 0. */
  public int communityOf(int member, boolean drifted) {
    int found = Arrays.binarySearch(communityStarts, firstSeats.apply(swapped(member, drifted)));
    return found >= 0 ? found : -found - 2;
  }

  /** The member with whom this one has swapped seats, or else this one. */
  private int swapped(int member, boolean drifted) {
    if (!drifted) {
      return member;
    }
    int order = movingOrder.apply(member);
    return order < movers ? movingOrder.invert(order ^ 1) : member;
  }

  private static int communitySize(SplittableRandom random) {
    double ratio = (double) MAX_COMMUNITY / MIN_COMMUNITY;
    return (int) (MIN_COMMUNITY * StrictMath.pow(ratio, random.nextDouble()));
  }
}
