package dev.shoal.analyzer.loop;

import dev.shoal.analyzer.learning.LearnerSettings;
import dev.shoal.analyzer.sampling.AnalyzerBounds;
import dev.shoal.analyzer.sampling.SampleLimits;
import dev.shoal.analyzer.sampling.WorkloadSize;
import dev.shoal.planner.PlanningStrategy;
import dev.shoal.protocol.routing.GroupEntries;
import dev.shoal.protocol.routing.PlanTable;
import java.util.Optional;

/**
 * Decides whether plans are made for each request type and object, from one window of samples, or
 * for groups that are learned over time. The first is more exact, but only if a window can see what
 * the fleet holds and fits in memory.
 */
final class PlanningLevel {
  /** Above this {@link WorkloadSize#unseenShare}, a window is too short for the workload. */
  private static final double MAX_UNSEEN_SHARE = 0.06;

  /** The way back needs a much smaller workload, because it drops all that has been learned. */
  private static final int RETURN_MARGIN = 4;

  private final AnalyzerBounds bounds;
  private boolean isLarge;
  private boolean hasJudged;

  PlanningLevel(AnalyzerBounds bounds) {
    this.bounds = bounds;
  }

  SampleLimits limits(MemberInventory members) {
    return bounds.samples().forNodes(members.names().size());
  }

  /** Takes the size of the workload at a review. */
  void observe(WorkloadSize size, boolean sawWholeWindow, SampleLimits limits) {

    if (size.exceeds(limits) || (sawWholeWindow && size.unseenShare() > MAX_UNSEEN_SHARE)) {
      isLarge = true;
    } else if (sawWholeWindow
        && size.unseenShare() < MAX_UNSEEN_SHARE / RETURN_MARGIN
        && !size.exceeds(limits.half())) {
      isLarge = false;
    }
    hasJudged |= sawWholeWindow;
  }

  /**
   * Takes a plan to beat. One over groups shows a new analyzer that the workload is large, and so
   * does one that has to drop the routes of rare request types.
   */
  void observe(PlanTable baseline) {
    isLarge |=
        (baseline.groups().size() > 0 && !hasJudged)
            || baseline.routes().size() > bounds.samples().requestTypes();
  }

  /**
   * Returns what to learn groups for, or empty if plans are made from a window. They always are for
   * the papers' strategies and for {@code Planned}, which need a placement for each object, and
   * while some member cannot hold a group table.
   */
  Optional<LearnerSettings> learning(CurrentOrders orders, MemberInventory members) {
    boolean allowed =
        orders
            .plannerSettings()
            .filter(it -> it.strategy() == PlanningStrategy.AUTO && !it.strict())
            .isPresent();
    int maxEntries = Math.min(bounds.groupEntries(), members.maxGroupEntries());
    if (!isLarge || !allowed || maxEntries < GroupEntries.SHARDS) {
      return Optional.empty();
    }
    boolean byKey = !members.servesHttp();
    PlanTable baseline = orders.baseline();
    return Optional.of(
        new LearnerSettings(
            members.names().size(),
            byKey,
            maxEntries,
            baseline.groupsByKey() == byKey ? baseline : PlanTable.NONE));
  }
}
