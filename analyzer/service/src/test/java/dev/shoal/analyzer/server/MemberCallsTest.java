package dev.shoal.analyzer.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.routing.AttachedNodes;
import dev.shoal.runtime.tls.MutualTls;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class MemberCallsTest {
  @Test
  void everySeatIsProbedInTheLargestPool() throws IOException {
    View.Builder view = View.newBuilder();
    view.addMembersBuilder().setId(1).setName("home");
    view.addPoolsBuilder().addNodes(pod(0, "canary", 0));
    view.addPoolsBuilder().addNodes(pod(1, "web-a", 2)).addNodes(pod(2, "web-b", 0));
    MemberCalls calls = new MemberCalls(view::build, MutualTls.in(null));

    assertThat(calls.nodeNamed("seat 0").map(Member::getName)).contains("web-b");
    assertThat(calls.nodeNamed("seat 1")).isEmpty();
    assertThat(calls.nodeNamed("home").map(Member::getId)).contains(1);
  }

  private static Member.Builder pod(int number, String name, int seat) {
    return Member.newBuilder()
        .setId(AttachedNodes.FIRST_ID + number)
        .setName(name)
        .setSeat(seat)
        .setHttpAddress("app:80");
  }
}
