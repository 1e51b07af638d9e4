package dev.shoal.planner.papers;

import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.PlannedReplication;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.model.Workload;
import java.util.function.IntUnaryOperator;

/**
 * The strategies that partition the objects, each weighted by its reads, and then send each request
 * type to the group that it reads most. They are from section 3.2.2 of Asad's thesis. The object
 * partition gives the plan's first copies. {@link BoundedMinCut} and {@link PaperCopyPlacer} say
 * where the bounds on memory and on a node's room depart from the thesis.
 */
public final class ObjectsFirstStrategies {
  private ObjectsFirstStrategies() {}

  /**
   * Obj-GP, which cuts a graph of objects. An edge's weight is the reads of both objects by the
   * request types that read both.
   */
  public static Plan graph(PlanningProblem problem) {
    Workload byObject = GroupingSteps.transpose(problem.workload());
    return follow(BoundedMinCut.ofGraph(PaperAffinityGraph.of(byObject), problem.nodes()), problem);
  }

  /**
   * Obj-HgP, which cuts a hypergraph in which each request type is an edge over its objects,
   * weighted by {@linkplain GroupingSteps#runs how often it ran}.
   */
  public static Plan hypergraph(PlanningProblem problem) {
    Workload workload = problem.workload();
    return follow(
        BoundedMinCut.ofHypergraph(
            GroupingSteps.transpose(workload),
            workload,
            request -> GroupingSteps.runs(workload, request),
            problem.nodes()),
        problem);
  }

  /**
   * Cuts the {@link SchismReplicaGraph}, and copies an object to each group that has one of its
   * replica vertices. Those are the only spare copies under cost-based replication. Without
   * replication an object stays only in the group whose replicas are read most.
   */
  public static Plan schism(PlanningProblem problem) {
    Workload workload = problem.workload();
    SchismReplicaGraph graph = new SchismReplicaGraph(workload);
    int[] partOf = graph.cut(problem.nodes());
    int[] firstGroup = new int[workload.objects()];
    Placement copies = new Placement(workload.objects(), problem.nodes());
    SparseSums reads = new SparseSums(problem.nodes());
    for (int object = 0; object < workload.objects(); object++) {
      graph.addReadsByPart(object, partOf, reads);
      firstGroup[object] = reads.largest(_ -> true);
      for (int group : reads.largestFirst()) {
        if (group == firstGroup[object] || problem.replication() != PlannedReplication.NONE) {
          copies.add(group, object);
        }
      }
      reads.clear();
    }
    Plan unrouted = new Plan(new RouteTable(workload.requests()), copies);
    RouteTable routes =
        GroupingSteps.routes(
            workload,
            request -> {
              // Several groups may hold all that a request type reads. The one with its own replica
              // vertices then takes it, because the cut has evened the load of those.
              double[] local = unrouted.localReads(workload, request);
              int best = mostRead(workload, request, entry -> partOf[entry], reads);
              for (int group = 0; group < local.length; group++) {
                best = local[group] > local[best] ? group : best;
              }
              return best;
            });
    PaperCopyPlacer placer =
        new PaperCopyPlacer(problem, routes)
            .addFirstCopies(object -> firstGroup[object])
            .addCopies(copies);
    if (problem.replication() == PlannedReplication.ALL_READERS) {
      placer.addSpareCopies();
    }
    return placer.evictToFit();
  }

  private static Plan follow(int[] groupOf, PlanningProblem problem) {
    Workload workload = problem.workload();
    SparseSums reads = new SparseSums(problem.nodes());
    RouteTable routes =
        GroupingSteps.routes(
            workload,
            request ->
                mostRead(workload, request, entry -> groupOf[workload.object(entry)], reads));
    return new PaperCopyPlacer(problem, routes)
        .addFirstCopies(object -> groupOf[object])
        .addSpareCopies()
        .evictToFit();
  }

  /** The group with the highest gain for the request type, by equation 3.1. */
  private static int mostRead(
      Workload workload, int request, IntUnaryOperator groupOfEntry, SparseSums reads) {
    reads.clear();
    for (int entry = workload.firstEntry(request);
        entry < workload.firstEntry(request + 1);
        entry++) {
      reads.add(groupOfEntry.applyAsInt(entry), workload.reads(entry));
    }
    return reads.largest(_ -> true);
  }
}
