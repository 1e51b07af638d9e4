package dev.shoal.analyzer.review;

import dev.shoal.analyzer.learning.GroupEvidence;
import dev.shoal.analyzer.learning.LoggedCall;
import dev.shoal.planner.model.CostWeights;
import dev.shoal.planner.model.PlanScore;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.model.Workload;
import dev.shoal.protocol.routing.GroupEntries;
import dev.shoal.protocol.routing.PlanTable;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.doubles.DoubleList;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * The learner's evidence as a workload for the planner. Each group is one request type, and the
 * objects with its label are one large object, both under the group's number. The busiest request
 * types follow as rows of their own, so that they can be split, and can even out the load.
 */
final class GroupWorkload {
  /** A request type has a row of its own if it has more than this share of one node's load. */
  private static final double MIN_BUSY_SHARE = 1.0 / 32;

  /** A busy request type must also have been logged this often, or its load may be chance. */
  private static final int MIN_BUSY_CALLS = 8;

  /** Two groups are joined only by this many reads in the log, as fewer may be chance. */
  private static final int MIN_SHARED_READS = 3;

  /**
   * Loads are scaled to this many reads for each object. Every group is then worth its room to the
   * planner, which would otherwise not care where it sends the least read ones.
   */
  private static final double READS_PER_OBJECT = 20;

  private final LongList busyTypes = new LongArrayList();
  private final Workload workload;

  GroupWorkload(GroupEvidence evidence, int nodes) {
    double total = READS_PER_OBJECT * Math.max(1, evidence.totalObjects());
    double[] loads = evidence.loads().clone();
    double scale = total / Math.max(1, Arrays.stream(loads).sum());
    Arrays.setAll(loads, group -> loads[group] * scale);
    DoubleList busyLoads = takeBusyTypes(evidence.calls(), loads, MIN_BUSY_SHARE * total / nodes);
    Workload.Builder rows = Workload.builder();
    Arrays.stream(evidence.objects()).forEach(count -> rows.addObject(count, 0));
    addGroups(evidence, loads, rows);
    // A busy request type keeps its objects warm on any node, so it is tied to no group.
    busyLoads.forEach(load -> rows.read(rows.addObject(1, 0), (float) load).endRequest());
    workload = rows.build();
  }

  Workload workload() {
    return workload;
  }

  /** Returns a plan's routes in this workload's rows, without the members that have gone. */
  RouteTable routesOf(PlanTable plan, List<String> members) {
    return PlanTableTranslator.routesOf(
        plan,
        members,
        workload.requests(),
        row ->
            row < GroupEntries.GROUPS
                ? plan.groupRoutes().get(row)
                : plan.route(busyTypes.getLong(row - GroupEntries.GROUPS)));
  }

  PlanTable.Builder tableOf(int number, RouteTable routes, List<String> members) {
    PlanTable.Builder table = PlanTable.builder(number, members);
    for (int row = 0; row < routes.requests(); row++) {
      if (routes.split(row) > 0 && row < GroupEntries.GROUPS) {
        table.routeGroup(row, routes.ranked(row), routes.split(row));
      } else if (routes.split(row) > 0) {
        table.route(
            busyTypes.getLong(row - GroupEntries.GROUPS), routes.ranked(row), routes.split(row));
      }
    }
    return table;
  }

  /** The busiest node's reads over the mean, among the reads that have a route. */
  double loadUnder(RouteTable routes, int nodes) {
    double[] reads = new double[nodes];
    for (int row = 0; row < routes.requests(); row++) {
      for (int node : routes.sharing(row)) {
        reads[node] += workload.load(row) / routes.split(row);
      }
    }
    return PlanScore.ofCounts(0, 0, 0, reads, CostWeights.DEFAULT).load();
  }

  /**
   * Finds the busy request types, takes their loads out of their groups', and returns those loads.
   */
  private DoubleList takeBusyTypes(List<LoggedCall> calls, double[] loads, double minLoad) {
    double[] logged = new double[GroupEntries.GROUPS];
    calls.forEach(call -> logged[call.label()] += call.reads());
    double[] loadPerLogged = new double[GroupEntries.GROUPS];
    Arrays.setAll(loadPerLogged, group -> loads[group] / Math.max(1, logged[group]));
    Map<Long, List<LoggedCall>> byType =
        calls.stream().collect(Collectors.groupingBy(LoggedCall::requestType));
    DoubleList busyLoads = new DoubleArrayList();
    byType.forEach((type, ofType) -> {
      double load =
          ofType.stream().mapToDouble(call -> call.reads() * loadPerLogged[call.label()]).sum();
      if (load > minLoad && ofType.size() >= MIN_BUSY_CALLS) {
        ofType.forEach(call -> loads[call.label()] -= call.reads() * loadPerLogged[call.label()]);
        busyTypes.add(type.longValue());
        busyLoads.add(load);
      }
    });
    return busyLoads;
  }

  private static void addGroups(GroupEvidence evidence, double[] loads, Workload.Builder rows) {
    Int2IntOpenHashMap[] shared = new Int2IntOpenHashMap[GroupEntries.GROUPS];
    Arrays.setAll(shared, _ -> new Int2IntOpenHashMap(4));
    double[] logged = new double[GroupEntries.GROUPS];
    for (LoggedCall call : evidence.calls()) {
      logged[call.label()] += call.objectLabels().length;
      for (short label : call.objectLabels()) {
        if (label != call.label()) {
          shared[call.label()].addTo(label, 1);
        }
      }
    }
    double loadPerLogged = Arrays.stream(loads).sum() / Math.max(1, Arrays.stream(logged).sum());
    for (int group = 0; group < GroupEntries.GROUPS; group++) {
      if (evidence.entries()[group] > 0) {
        double own = Math.max(1, loads[group]);
        // The reads of other groups' objects go by the log, in which calls that were served locally
        // are few. Those have their spare copies, and say little about where to put the group.
        double readsEach = Math.min(loadPerLogged, own / (logged[group] + 1));
        for (var other : shared[group].int2IntEntrySet()) {
          if (other.getIntValue() >= MIN_SHARED_READS) {
            rows.read(other.getIntKey(), (float) (readsEach * other.getIntValue()));
            own -= readsEach * other.getIntValue();
          }
        }
        rows.read(group, (float) own);
      }
      rows.endRequest();
    }
  }
}
