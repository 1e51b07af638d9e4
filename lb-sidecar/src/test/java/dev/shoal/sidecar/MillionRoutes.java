package dev.shoal.sidecar;

import dev.shoal.fleet.v1.Member;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.PlanTable;
import java.io.IOException;
import java.util.List;

/** For bench/sidecar: a node on the first port given, whose members serve HTTP on the others. */
final class MillionRoutes {
  private MillionRoutes() {}

  static void main(String[] ports) throws IOException, InterruptedException {
    FakeNode node = new FakeNode("node", Integer.parseInt(ports[0]));
    List<String> names = List.of(ports).subList(1, ports.length);
    PlanTable.Builder plan = PlanTable.builder(1, names);
    for (int i = 0; i < 1_000_000; i++) {
      plan.route(WireHashes.ofRequestType("/item/" + i), new int[] {i % names.size()}, 1);
    }
    Member[] members =
        names.stream()
            .map(port -> SampleFleets.member(port, node.address(), "127.0.0.1:" + port))
            .toArray(Member[]::new);
    node.publish(SampleFleets.view(1, members), plan.build());
    Thread.currentThread().join();
  }
}
