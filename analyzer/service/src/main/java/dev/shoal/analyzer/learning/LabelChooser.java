package dev.shoal.analyzer.learning;

import dev.shoal.protocol.routing.GroupEntries;
import dev.shoal.protocol.routing.PlanTable.Targets;
import java.util.Arrays;

/**
 * Chooses a call's label from those of its objects. The label with the most support wins, less a
 * price on crowded groups, as in Tsourakakis and others, <i>FENNEL: Streaming Graph Partitioning
 * for Massive Scale Graphs</i> (WSDM 2014). Without that price one label would spread over any
 * connected workload.
 */
final class LabelChooser {
  /** A group is crowded once it has more than one of this many equal parts of a node's share. */
  private static final int UNCROWDED_GROUPS_PER_NODE = 3;

  /** No group is crowded below this size, or the first ones could not grow at all. */
  private static final int MIN_CROWDED_SIZE = 128;

  /**
   * The share of a call's support that a group loses at twice the size at which crowding begins.
   */
  private static final double CROWDING_PRICE = 0.3;

  /** The support that a request type's present label gets in addition, so that it does not flap. */
  private static final double STAYING_BONUS = 2.5;

  /** Stands for the node of a group that the plan does not route. */
  private static final int NO_NODE = -1;

  private final LabelTable table;
  private final int[] nodeOfGroup = new int[GroupEntries.GROUPS];
  private final int[] supportOfGroup = new int[GroupEntries.GROUPS];

  private int nodes = 1;
  private int plan = -1;
  private int lastSeed;

  /** Groups are measured by their size in this table. */
  LabelChooser(LabelTable table) {
    this.table = table;
  }

  void follow(LearnerSettings settings) {
    nodes = settings.nodes();
    if (plan != settings.planned().number()) {
      plan = settings.planned().number();
      Arrays.setAll(
          nodeOfGroup,
          group -> {
            Targets route = settings.planned().groupRoutes().get(group);
            return route == null ? NO_NODE : route.members().getInt(0);
          });
    }
  }

  /** Whether two labels are the same, or the plan has their groups on one node. */
  boolean areTogether(int one, int other) {
    return one == other || (nodeOfGroup[one] != NO_NODE && nodeOfGroup[one] == nodeOfGroup[other]);
  }

  /**
   * Returns the best label, or {@link GroupEntries#NO_GROUP} if there is none.
   *
   * @param entries what {@link ObjectLabels#lookUp} gave for the call's objects, of which those
   *     before {@code from} are ignored
   * @param present the label that the call's request type has, if any
   */
  int choose(int[] entries, int from, int present) {
    int support = addSupport(entries, from, 1);
    int best = present;
    double bestScore =
        present == GroupEntries.NO_GROUP ? 0 : scoreOf(present, support) + STAYING_BONUS;
    for (int at = from; at < entries.length; at++) {
      int label = GroupEntries.group(entries[at]);
      if (entries[at] == ObjectLabels.UNLABELLED || label == best) {
        continue;
      }
      double score = scoreOf(label, support);
      // A tie goes to the larger group, so that the fragments of one community merge.
      if (score > bestScore
          || (score == bestScore
              && best != GroupEntries.NO_GROUP
              && table.sizeOf(label) > table.sizeOf(best))) {
        best = label;
        bestScore = score;
      }
    }
    addSupport(entries, from, -1);
    return best;
  }

  /**
   * Returns a label for a call that nothing is known about: the smaller of the next two in turn.
   */
  int nextSeed() {
    int first = (lastSeed + 1) % GroupEntries.GROUPS;
    lastSeed = (first + 1) % GroupEntries.GROUPS;
    return table.sizeOf(first) <= table.sizeOf(lastSeed) ? first : lastSeed;
  }

  /**
   * An object supports its label by one more than its votes. Returns the support of all of them.
   */
  private int addSupport(int[] entries, int from, int sign) {
    int total = 0;
    for (int at = from; at < entries.length; at++) {
      if (entries[at] != ObjectLabels.UNLABELLED) {
        int label = GroupEntries.group(entries[at]);
        int support = 1 + GroupEntries.counter(entries[at]);
        supportOfGroup[label] += sign * support;

        total += support;
      }
    }
    return total;
  }

  private double scoreOf(int label, int totalSupport) {
    double crowdedSize =
        Math.max(MIN_CROWDED_SIZE, (double) table.size() / (UNCROWDED_GROUPS_PER_NODE * nodes));
    double excess = Math.max(0, table.sizeOf(label) / crowdedSize - 1);
    return supportOfGroup[label] - totalSupport * CROWDING_PRICE * excess * excess;
  }
}
