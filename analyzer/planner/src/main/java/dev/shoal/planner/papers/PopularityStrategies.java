package dev.shoal.planner.papers;

import dev.shoal.planner.model.CopyLifetime;
import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.PlannedReplication;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.model.Workload;
import java.util.Arrays;
import java.util.Comparator;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/**
 * The strategies of Maredia's thesis, which assign request types to nodes from the most popular
 * down, until their objects fill a third of the fleet (sections 4.3 to 4.5). Those objects get the
 * lifetime {@code LONG}, or {@code STABLE} if they went to every node. Each remaining request type
 * gets a route and no copies (section 4.6).
 *
 * <p>They depart from the thesis in four ways:
 *
 * <ul>
 *   <li>Popularity is {@linkplain GroupingSteps#runs estimated} from the sampled reads.
 *   <li>A request type goes to every node only if it fits in a third of each. One that reads more
 *       than a node holds would otherwise fill all nodes with the same objects.
 *   <li>A request type that fits on no node gets only a route. The thesis' loop would not end.
 *   <li>Without replication, an object stays on the first node that it was assigned to.
 * </ul>
 */
public final class PopularityStrategies {
  private static final double ASSIGNED_SHARE = 1.0 / 3;

  /**
   * The share of room for objects that go to every node, in a fleet that all the objects would just
   * fill. It is scaled by the ratio of the room to the objects' size.
   */
  private static final double DESIRED_REPLICATION = 0.1;

  /**
   * The replication phase also ends once its routes list this many nodes in all, which bounds their
   * memory in a large fleet.
   */
  private static final int MAX_REPLICATED_ROUTE_NODES = 1_600_000;

  private final PlanningProblem problem;
  private final Workload workload;
  private final boolean compact;
  private final RouteTable routes;
  private final Placement placement;
  private final double[] used;
  private final double[] requestsOn;
  private int nextNode;

  private PopularityStrategies(PlanningProblem problem, boolean compact) {
    this.problem = problem;
    this.compact = compact;
    workload = problem.workload();
    routes = new RouteTable(workload.requests());
    placement = new Placement(workload.objects(), problem.nodes());
    used = new double[problem.nodes()];
    requestsOn = new double[problem.nodes()];
  }

  /** Assigns the request types round-robin. */
  public static Plan distribution(PlanningProblem problem) {
    return new PopularityStrategies(problem, false).assign(false);
  }

  /**
   * Sends the most popular request types to every node, unless replication is off, and assigns the
   * next ones round-robin.
   */
  public static Plan replicated(PlanningProblem problem) {
    return new PopularityStrategies(problem, false)
        .assign(problem.replication() != PlannedReplication.NONE);
  }

  /**
   * Sends each request type to the node that already has most of its objects, and assigns no object
   * twice. The thesis runs this with and without a replication phase first, and finds it better
   * without (section 5.5.1), so that phase runs only under {@code AllReaders}.
   */
  public static Plan compact(PlanningProblem problem) {
    return new PopularityStrategies(problem, true)
        .assign(problem.replication() == PlannedReplication.ALL_READERS);
  }

  private Plan assign(boolean replicatesFirst) {
    double totalRoom = problem.fleet().room() * problem.nodes();
    double allSpace = IntStream.range(0, workload.objects()).mapToDouble(this::space).sum();
    double replicatedShare = replicatesFirst ? DESIRED_REPLICATION * totalRoom / allSpace : 0;
    int replicationsLeft = MAX_REPLICATED_ROUTE_NODES / problem.nodes();
    for (int request : GroupingSteps.mostPopularFirst(workload)) {
      double filled = Arrays.stream(used).sum() / totalRoom;
      int[] objects = GroupingSteps.objectsOf(workload, request);
      if (filled >= ASSIGNED_SHARE) {
        route(request, nextInTurn());
      } else if (filled < replicatedShare && replicationsLeft > 0 && fitsEverywhere(objects)) {
        replicationsLeft--;
        replicate(request, objects);
      } else {
        distribute(request, objects);
      }
    }
    return new Plan(routes, placement);
  }

  private boolean fitsEverywhere(int[] objects) {
    double[] added = addedSpace(objects);
    return nodes().allMatch(node -> hasRoom(node, added[node], ASSIGNED_SHARE));
  }

  private void replicate(int request, int[] objects) {
    route(request, nodes().toArray());
    for (int object : objects) {
      placement.setLifetime(object, CopyLifetime.STABLE);
      if (placement.copies(object) < problem.nodes()) {
        nodes().forEach(node -> place(node, object));
      }
    }
  }

  private void distribute(int request, int[] objects) {
    boolean assignsOnce = compact || problem.replication() == PlannedReplication.NONE;
    int[] assigned =
        Arrays.stream(objects)
            .filter(each -> !assignsOnce || placement.copies(each) == 0)
            .toArray();
    double[] added = addedSpace(assigned);
    int first = compact ? mostOverlap(objects, added) : nextNode;
    OptionalInt withRoom =
        IntStream.range(first, first + problem.nodes())
            .map(node -> node % problem.nodes())
            .filter(node -> hasRoom(node, added[node], 1))
            .findFirst();
    int node = withRoom.orElse(first);
    route(request, node);
    if (withRoom.isPresent()) {
      Arrays.stream(assigned).forEach(object -> place(node, object));
    }
  }

  /**
   * The rules of section 4.5. Of the nodes that would stay within their third, the one with most of
   * the objects wins, and of those the emptiest. If none has any, the one with the fewest request
   * types does.
   */
  private int mostOverlap(int[] objects, double[] added) {
    double[] overlap = new double[problem.nodes()];
    Arrays.stream(objects).forEach(object -> placement.creditHolders(object, 1, overlap));
    return nodes()
        .filter(node -> overlap[node] > 0 && hasRoom(node, added[node], ASSIGNED_SHARE))
        .boxed()
        .min(
            Comparator.<Integer>comparingDouble(node -> -overlap[node])
                .thenComparingDouble(node -> used[node]))
        .orElseGet(this::nextInTurn);
  }

  private int nextInTurn() {
    return compact ? GroupingSteps.smallest(requestsOn) : nextNode;
  }

  private void route(int request, int... nodes) {
    routes.set(request, nodes, nodes.length);
    Arrays.stream(nodes).forEach(node -> requestsOn[node]++);
    if (nodes.length == 1) {
      nextNode = (nodes[0] + 1) % problem.nodes();
    }
  }

  private void place(int node, int object) {
    if (!placement.holds(node, object)) {
      placement.add(node, object);
      used[node] += space(object);
    }
  }

  /** The room that the objects would add on each node. */
  private double[] addedSpace(int[] objects) {
    double[] added = new double[problem.nodes()];
    Arrays.fill(added, Arrays.stream(objects).mapToDouble(this::space).sum());
    Arrays.stream(objects)
        .forEach(object -> placement.creditHolders(object, -space(object), added));
    return added;
  }

  private boolean hasRoom(int node, double addedSpace, double share) {
    return used[node] + addedSpace <= share * problem.fleet().room();
  }

  private double space(int object) {
    return problem.fleet().space(workload.bytes(object));
  }

  private IntStream nodes() {
    return IntStream.range(0, problem.nodes());
  }
}
