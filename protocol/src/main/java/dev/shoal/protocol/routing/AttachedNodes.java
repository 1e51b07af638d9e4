package dev.shoal.protocol.routing;

import dev.shoal.fleet.v1.AttachedPool;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.View;
import java.util.List;

/**
 * Queries on the attached nodes of a view, and the part of a view that each of them gets.
 *
 * <p>An attached node gets the members, the slots and its own pool. That part carries the number of
 * the latest view that changed it. Pods that come and go in other pools therefore cost it nothing.
 */
public final class AttachedNodes {
  /** Ids from here on are those of attached nodes, so an id alone tells what its node may say. */
  public static final int FIRST_ID = 1 << 20;

  private AttachedNodes() {}

  public static boolean isAttached(int id) {
    return id >= FIRST_ID;
  }

  public static List<Member> all(View view) {
    return view.getPoolsList().stream().flatMap(pool -> pool.getNodesList().stream()).toList();
  }

  public static List<Member> active(View view) {
    return all(view).stream().filter(ViewQueries::isActive).toList();
  }

  /**
   * Returns the name by which plans know a node: a member's own name, or an attached one's seat.
   */
  public static String nameInPlans(Member node) {
    return isAttached(node.getId()) ? seatName(node.getSeat()) : node.getName();
  }

  /** A seat's name has a space, so that it is never the name of a pod. */
  public static String seatName(int seat) {
    return "seat " + seat;
  }

  /** Returns the number of the latest view that changed more than the attached nodes. */
  public static int lastFleetChange(View view) {
    // An operator of the first release does not keep the field up to date, but does keep the epoch.
    return view.getLastAttachedId() == 0
        ? view.getNumber()
        : Math.max(view.getLastFleetChange(), view.getEpoch());
  }

  /** Returns the number of {@link #partFor}. */
  public static int numberFor(View view, AttachedPool pool) {
    return Math.max(lastFleetChange(view), pool.getLastChange());
  }

  /** Returns the part of the view that the nodes of the pool get. */
  public static View partFor(View view, AttachedPool pool) {
    return withoutPools(view).toBuilder().setNumber(numberFor(view, pool)).addPools(pool).build();
  }

  /** Returns the part of the view that sidecars outside attached pods get. */
  public static View withoutPools(View view) {
    return view.toBuilder()
        .setNumber(lastFleetChange(view))
        .clearPools()
        .clearLastAttachedId()
        .clearLastFleetChange()
        .build();
  }

  /** Returns whether the plan's members are seats, and not the members of the fleet. */
  public static boolean isOverSeats(PlanTable plan) {
    return plan.members().contains(seatName(0));
  }
}
