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
 * Maredia's strategies, which deal out request types from the busiest down until their objects fill
 * a third of the fleet (4.3 to 4.5). Each of the rest goes to the node with the fewest (4.6). The
 * objects that were dealt are placed for long, or as stable if they went to every node.
 */
public final class PopularityStrategies {
  private static final double DEALT_SHARE = 1.0 / 3;

  /** The share of room for objects on every node, where the objects would just fill the fleet. */
  private static final double DESIRED_REPLICATION = 0.1;

  private final PlanningProblem problem;
  private final Workload workload;
  private final RouteTable routes;
  private final Placement dealt;
  private final double[] used;
  private final int[] requestsOn;
  private int turn;

  private PopularityStrategies(PlanningProblem problem) {
    this.problem = problem;
    workload = problem.workload();
    routes = new RouteTable(workload.requests());
    dealt = new Placement(workload.objects(), problem.nodes());
    used = new double[problem.nodes()];
    requestsOn = new int[problem.nodes()];
  }

  /** To one node after another. */
  public static Plan distribution(PlanningProblem problem) {
    PopularityStrategies dealer = new PopularityStrategies(problem);
    return dealer.deal(0, dealer::nextInTurn);
  }

  /** The busiest to every node, and then to one after another. */
  public static Plan replicated(PlanningProblem problem) {
    PopularityStrategies dealer = new PopularityStrategies(problem);
    return dealer.deal(dealer.effectiveReplication(), dealer::nextInTurn);
  }

  /**
   * The busiest to every node, and then each to the node with room that has most of its objects.
   */
  public static Plan compact(PlanningProblem problem) {
    PopularityStrategies dealer = new PopularityStrategies(problem);
    return dealer.deal(dealer.effectiveReplication(), dealer::mostOverlapWithRoom);
  }

  private Plan deal(double replicatedShare, IntUnaryOperator choose) {
    for (int request : GroupingSteps.busiestFirst(workload)) {
      double filled = Arrays.stream(used).sum() / totalRoom();
      if (filled >= DEALT_SHARE) {
        route(
            request,
            nodes().boxed().min(Comparator.comparingInt(n -> requestsOn[n])).orElseThrow());
        continue;
      }
      // One request type may read more than a node holds, and would then fill all nodes alike.
      boolean everywhere =
          filled < replicatedShare && nodes().allMatch(node -> hasRoom(request, node, DEALT_SHARE));
      int[] nodes = everywhere ? nodes().toArray() : new int[] {choose.applyAsInt(request)};
      route(request, nodes);
      CopyLifetime lifetime = everywhere ? CopyLifetime.STABLE : CopyLifetime.LONG;
      for (int node : nodes) {
        used[node] += lacking(request, node);
        Arrays.stream(GroupingSteps.objectsOf(workload, request))
            .forEach(object -> place(object, node, lifetime));
      }
    }
    return new Plan(routes, dealt);
  }

  /** An object keeps the lifetime that it first got, which is the longest. */
  private void place(int object, int node, CopyLifetime lifetime) {
    if (dealt.copies(object) == 0) {
      dealt.setLifetime(object, lifetime);
    }
    dealt.add(node, object);
  }

  private void route(int request, int... nodes) {
    routes.set(request, nodes, nodes.length);
    Arrays.stream(nodes).forEach(node -> requestsOn[node]++);
  }

  private int nextInTurn(int request) {
    int first = turn;
    turn =
        IntStream.range(first, first + problem.nodes())
            .filter(node -> hasRoom(request, node % problem.nodes(), 1))
            .findFirst()
            .orElse(first);
    return turn++ % problem.nodes();
  }

  private int mostOverlapWithRoom(int request) {
    int[] withRoom = nodes().filter(node -> hasRoom(request, node, DEALT_SHARE)).toArray();
    return withRoom.length == 0
        ? nextInTurn(request)
        : mostOverlap(request, IntStream.of(withRoom));
  }

  private int mostOverlap(int request, IntStream candidates) {
    return candidates
        .boxed()
        .min(
            Comparator.<Integer>comparingDouble(node -> lacking(request, node))
                .thenComparingInt(node -> requestsOn[node]))
        .orElseThrow();
  }

  private boolean hasRoom(int request, int node, double share) {
    return used[node] + lacking(request, node) <= share * problem.fleet().room();
  }

  /** The room that the request type's objects would add on the node. */
  private double lacking(int request, int node) {
    return space(
        Arrays.stream(GroupingSteps.objectsOf(workload, request))
            .filter(each -> !dealt.holds(node, each)));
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
