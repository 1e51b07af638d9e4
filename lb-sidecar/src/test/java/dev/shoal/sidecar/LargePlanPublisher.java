package dev.shoal.sidecar;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Locale.ROOT;

import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.GroupEntries;
import dev.shoal.protocol.routing.GroupTable;
import dev.shoal.protocol.routing.PlanChunks;
import dev.shoal.protocol.routing.PlanTable;
import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.net.ConnectException;
import java.net.Proxy;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * The node of bench/sidecar. It publishes a plan with a large group table, and then further plans
 * that each add, change and remove some routes.
 */
final class LargePlanPublisher {
  /** How many routes a further plan removes. It adds as many, and changes as many. */
  private static final int CHANGES_OF_EACH_KIND = 20_000;

  /** A large plan also has routes of their own for its busiest request types. */
  private static final int EXACT_ROUTES = 50_000;

  private static final int LOOK_UPS = 1_000_000;
  private static final Duration ROUTING_TIMEOUT = Duration.ofMinutes(1);

  private final GroupTableEditor groups = new GroupTableEditor();
  private final Random random = new Random(1);
  private final int routes;
  private final FakeNode node;
  private final String adminPort;
  private final List<String> names;
  private final View view;
  private int oldestItem;
  private int nextItem;

  private LargePlanPublisher(int routes, FakeNode node, String adminPort, List<String> names) {
    this.routes = routes;
    this.node = node;
    this.adminPort = adminPort;
    this.names = names;
    view =
        SampleFleets.view(
            1,
            names.stream()
                .map(port -> SampleFleets.member(port, node.address(), "127.0.0.1:" + port))
                .toArray(Member[]::new));
  }

  /**
   * Takes the number of routes, the number of further plans, its own port, the sidecar's admin
   * port, and the members' HTTP ports. With no further plans it serves the first until it is
   * stopped.
   */
  static void main(String[] arguments) throws IOException, InterruptedException {
    int furtherPlans = Integer.parseInt(arguments[1]);
    try (FakeNode node = new FakeNode("node", Integer.parseInt(arguments[2]))) {
      List<String> ports = List.of(arguments).subList(4, arguments.length);
      LargePlanPublisher publisher =
          new LargePlanPublisher(Integer.parseInt(arguments[0]), node, arguments[3], ports);
      PlanTable first = publisher.publish(1);
      if (furtherPlans == 0) {
        Thread.currentThread().join();
      }
      publisher.measureDifferences(first, furtherPlans);
    }
  }

  /** Times look-ups on tables of its own, which receive each plan as the sidecar's does. */
  private void measureDifferences(PlanTable first, int plans)
      throws IOException, InterruptedException {
    long wholeBytes = node.planBytesSent.getAndSet(0);
    PlanTable afterOne = received(first, GroupTable.EMPTY, GroupTable.EMPTY);
    PlanTable afterAll = received(first, GroupTable.EMPTY, GroupTable.EMPTY);
    PlanTable previous = first;
    for (int number = 2; number <= plans + 1; number++) {
      for (int i = 0; i < CHANGES_OF_EACH_KIND; i++) {
        groups.remove(item(oldestItem++));
        groups.put(item(random.nextInt(oldestItem, nextItem)), random.nextInt(GroupEntries.GROUPS));
      }
      PlanTable plan = publish(number);
      afterAll = received(plan, afterAll.groups(), previous.groups());
      previous = plan;
    }
    System.out.printf(
        ROOT,
        "%,d routes: %,d bytes whole, and %,d as a difference (the mean of %d plans)%n",
        previous.routeCount(),
        wholeBytes,
        node.planBytesSent.get() / plans,
        plans);

    long[] types =
        IntStream.range(0, LOOK_UPS)
            .mapToLong(
                i -> i % 2 == 0 ? item(random.nextInt(oldestItem, nextItem)) : random.nextLong())
            .toArray();
    double early = Double.MAX_VALUE;
    double late = Double.MAX_VALUE;
    for (int round = 0; round < 7; round++) {
      early = Math.min(early, nanosPerLookUp(afterOne, types));
      late = Math.min(late, nanosPerLookUp(afterAll, types));
    }
    System.out.printf(
        ROOT,
        "a look-up: %.0f ns after one plan and %.0f ns after %d more, %.2f times%n",
        early,
        late,
        plans,
        late / early);
  }

  /** Fills the table up, and waits until the sidecar routes the newest URL as the plan says. */
  private PlanTable publish(int number) throws IOException, InterruptedException {
    int group = 0;
    while (groups.size() < routes) {
      group = random.nextInt(GroupEntries.GROUPS);
      groups.put(item(nextItem++), group);
    }
    PlanTable.Builder builder = PlanTable.builder(number, names).groups(groups.table(), false);
    for (int each = 0; each < GroupEntries.GROUPS; each++) {
      builder.routeGroup(each, new int[] {each % names.size()}, 1);
    }
    for (int i = 0; i < EXACT_ROUTES; i++) {
      builder.route(WireHashes.ofRequestType("/busy/" + i), new int[] {i % names.size()}, 1);
    }
    PlanTable plan = builder.build();
    node.publish(view, plan);
    String expected = "plan " + number + " routes it to " + names.get(group % names.size());
    Instant deadline = Instant.now().plus(ROUTING_TIMEOUT);
    while (!adminPage("/route?url=/item/" + (nextItem - 1)).contains(expected)) {
      if (Instant.now().isAfter(deadline)) {
        throw new IllegalStateException("the sidecar never said: " + expected);
      }
      Thread.sleep(25);
    }
    return plan;
  }

  /** Returns an empty page while the sidecar does not listen. */
  private String adminPage(String path) throws IOException {
    URI page = URI.create("http://127.0.0.1:" + adminPort + path);
    try (InputStream in = page.toURL().openConnection(Proxy.NO_PROXY).getInputStream()) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (ConnectException notListening) {
      return "";
    }
  }

  private static PlanTable received(PlanTable plan, GroupTable held, GroupTable known) {
    return PlanChunks.readOverwriting(
        PlanChunks.of(plan, PlanChunks.request(plan.number(), held).build(), List.of(known)), held);
  }

  private static double nanosPerLookUp(PlanTable plan, long[] types) {
    long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
    int routed = 0;
    for (long type : types) {
      routed += plan.route(type) == null ? 0 : 1;
    }
    long nanos = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start;
    if (routed == 0) {
      throw new IllegalStateException("no request type had a route");
    }
    return nanos / (double) types.length;
  }

  private static long item(int number) {
    return WireHashes.ofRequestType("/item/" + number);
  }
}
