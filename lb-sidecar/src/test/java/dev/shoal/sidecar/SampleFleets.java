package dev.shoal.sidecar;

import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.PlanTable;
import java.util.List;
import java.util.stream.IntStream;

/** Views and plans for tests. */
public final class SampleFleets {
  private SampleFleets() {}

  public static Member member(String name, String grpcAddress, String httpAddress) {
    return Member.newBuilder()
        .setName(name)
        .setIncarnation(name.hashCode())
        .setGrpcAddress(grpcAddress)
        .setHttpAddress(httpAddress)
        .build();
  }

  public static View view(int number, Member... members) {
    return View.newBuilder().setNumber(number).addAllMembers(List.of(members)).build();
  }

  /** A plan whose one route lists {@code members} in order. */
  public static PlanTable plan(int number, String requestType, String... members) {
    return PlanTable.builder(number, List.of(members))
        .route(
            WireHashes.ofRequestType(requestType), IntStream.range(0, members.length).toArray(), 1)
        .build();
  }
}
