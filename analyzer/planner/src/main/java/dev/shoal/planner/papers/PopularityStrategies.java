package dev.shoal.planner.papers;

import dev.shoal.planner.model.CopyLifetime;
import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.model.Workload;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * The strategies of Maredia's thesis, which assign request types to nodes from the busiest down,
 * until their objects fill a third of the fleet (sections 4.3 to 4.5). Each remaining request type
 * goes to the node that has the fewest (section 4.6). The objects of the first phase get the
 * lifetime {@code LONG}, or {@code STABLE} if they went to every node.
 */
public final class PopularityStrategies {
  private static final double ASSIGNED_SHARE = 1.0 / 3;

  /**
   * The share of room for objects that go to every node, in a fleet that all the objects would just
   * fill. It is scaled by the ratio of the room to the objects' size.
   */
  private static final double DESIRED_REPLICATION = 0.1;

  private final PlanningProblem problem;
  private final Workload workload;
  private final RouteTable routes;
  private final Placement placement;
  private final double[] used;
  private final int[] requestsOn;
  private int nextNode;

  private PopularityStrategies(PlanningProblem problem) {
    this.problem = problem;
    workload = problem.workload();
    routes = new RouteTable(workload.requests());
    placement = new Placement(workload.objects(), problem.nodes());
    used = new double[problem.nodes()];
    requestsOn = new int[problem.nodes()];
  }

  /** Assigns the request types round-robin. */
  public static Plan distribution(PlanningProblem problem) {
    PopularityStrategies strategy = new PopularityStrategies(problem);
    return strategy.assign(0, strategy::roundRobin);
  }

  /** Sends the busiest request types to every node, and assigns the next ones round-robin. */
  public static Plan replicated(PlanningProblem problem) {
    PopularityStrategies strategy = new PopularityStrategies(problem);
    return strategy.assign(strategy.effectiveReplication(), strategy::roundRobin);
  }

  /**
   * Sends the busiest request types to every node, and each of the next ones to the node, among
   * those with room, that already has most of its objects.
   */
  public static Plan compact(PlanningProblem problem) {
    PopularityStrategies strategy = new PopularityStrategies(problem);
    return strategy.assign(strategy.effectiveReplication(), strategy::mostOverlapWithRoom);
  }

  private Plan assign(double replicatedShare, IntUnaryOperator choose) {
    for (int request : GroupingSteps.busiestFirst(workload)) {
      double filled = Arrays.stream(used).sum() / totalRoom();
      if (filled >= ASSIGNED_SHARE) {
        route(
            request,
            nodes().boxed().min(Comparator.comparingInt(n -> requestsOn[n])).orElseThrow());
        continue;
      }
      // A request type goes to every node only if it fits. One that reads more than a node holds
      // would otherwise fill all nodes with the same objects.
      boolean everywhere =
          filled < replicatedShare
              && nodes().allMatch(node -> hasRoom(request, node, ASSIGNED_SHARE));
      int[] nodes = everywhere ? nodes().toArray() : new int[] {choose.applyAsInt(request)};
      route(request, nodes);
      CopyLifetime lifetime = everywhere ? CopyLifetime.STABLE : CopyLifetime.LONG;
      for (int node : nodes) {
        used[node] += addedSpace(request, node);
        Arrays.stream(GroupingSteps.objectsOf(workload, request))
            .forEach(object -> place(object, node, lifetime));
      }
    }
    return new Plan(routes, placement);
  }

  /** An object keeps the lifetime that it first got, which is the longest. */
  private void place(int object, int node, CopyLifetime lifetime) {
    if (placement.copies(object) == 0) {
      placement.setLifetime(object, lifetime);
    }
    placement.add(node, object);
  }

  private void route(int request, int... nodes) {
    routes.set(request, nodes, nodes.length);
    Arrays.stream(nodes).forEach(node -> requestsOn[node]++);
  }

  private int roundRobin(int request) {
    int first = nextNode;
    nextNode =
        IntStream.range(first, first + problem.nodes())
            .filter(node -> hasRoom(request, node % problem.nodes(), 1))
            .findFirst()
            .orElse(first);
    return nextNode++ % problem.nodes();
  }

  private int mostOverlapWithRoom(int request) {
    int[] withRoom = nodes().filter(node -> hasRoom(request, node, ASSIGNED_SHARE)).toArray();
    return withRoom.length == 0
        ? roundRobin(request)
        : mostOverlap(request, IntStream.of(withRoom));
  }

  private int mostOverlap(int request, IntStream candidates) {
    return candidates
        .boxed()
        .min(
            Comparator.<Integer>comparingDouble(node -> addedSpace(request, node))
                .thenComparingInt(node -> requestsOn[node]))
        .orElseThrow();
  }

  private boolean hasRoom(int request, int node, double share) {
    return used[node] + addedSpace(request, node) <= share * problem.fleet().room();
  }

  /** The room that the request type's objects would add on the node. */
  private double addedSpace(int request, int node) {
    return space(
        Arrays.stream(GroupingSteps.objectsOf(workload, request))
            .filter(each -> !placement.holds(node, each)));
  }

  private double effectiveReplication() {
    return DESIRED_REPLICATION * totalRoom() / space(IntStream.range(0, workload.objects()));
  }

  private double space(IntStream objects) {
    return objects.mapToDouble(object -> problem.fleet().space(workload.bytes(object))).sum();
  }

  private double totalRoom() {
    return problem.fleet().room() * problem.nodes();
  }

  private IntStream nodes() {
    return IntStream.range(0, problem.nodes());
  }
}
