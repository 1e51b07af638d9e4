package dev.shoal.sidecar.tier;

import com.google.common.io.Closer;
import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.DeleteResponse;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResponse;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.cache.v1.SetResponse;
import dev.shoal.cache.v1.Value;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.SlotRange;
import dev.shoal.fleet.v1.View;
import dev.shoal.frontend.link.LinkHandler;
import dev.shoal.frontend.link.LinkProtocol;
import dev.shoal.frontend.tcp.ConnectionGroup;
import dev.shoal.frontend.warmup.JitWarmUp;
import dev.shoal.frontend.warmup.WarmUpClient;
import dev.shoal.frontend.warmup.WarmUpCommands;
import dev.shoal.link.Frames;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.runtime.grpc.LinkTransport;
import dev.shoal.runtime.grpc.NativeSockets;
import dev.shoal.runtime.tls.MutualTls;
import dev.shoal.sidecar.fleet.FleetRoutingState;
import io.grpc.Server;
import io.netty.channel.EventLoopGroup;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * A throwaway copy of the sidecar's cache servers in front of a made-up fleet, and traffic for it.
 * The fleet's members are all one server, which stores nothing and answers most gets with a hit.
 */
public final class CacheTierWarmUp implements JitWarmUp.Traffic {
  private static final int MEMBERS = 2;
  private static final GetResult MISS =
      GetResult.newBuilder().setOutcome(Outcome.OUTCOME_MISS).build();

  private final List<GetResult> hits = new ArrayList<>();

  private final List<WarmUpClient> clients = new ArrayList<>();

  public CacheTierWarmUp(Closer opened, boolean withRedis) throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    for (int version = 1; version <= 64; version++) {
      Value.Builder value =
          Value.newBuilder()
              .setData(ByteString.copyFromUtf8(WarmUpCommands.value(random)))
              .setFlags(version % 2)
              .setExpiresAt(version % 3);
      hits.add(
          GetResult.newBuilder()
              .setOutcome(Outcome.OUTCOME_LOCAL)
              .setVersion(version)
              .setValue(value)
              .build());
    }
    EventLoopGroup loops = NativeSockets.newLoops(1, "warm-up");
    opened.register(() -> loops.shutdownGracefully(0, 1, TimeUnit.SECONDS));
    InetSocketAddress anyPort = new InetSocketAddress("127.0.0.1", 0);
    Server fleet = startFleet(anyPort, loops);
    opened.register(fleet::shutdownNow);
    CacheTierServers tier =
        new CacheTierServers(
            loops,
            address ->
                GrpcTransport.channel(address)
                    .eventLoopGroup(loops)
                    .channelType(NativeSockets.clientChannel())
                    .directExecutor()
                    .build(),
            MutualTls.NONE);
    opened.register(tier::close);
    tier.update(
        new FleetRoutingState(
            viewOf(GrpcTransport.address("127.0.0.1", fleet.getPort())), PlanTable.NONE));
    clients.add(WarmUpClient.ofMemcached(tier.serveMemcached(anyPort)));
    opened.register(clients.getLast()::close);
    if (withRedis) {
      clients.add(WarmUpClient.ofRedis(tier.serveRedis(anyPort)));
      opened.register(clients.getLast()::close);
    }
  }

  @Override
  public void round() throws IOException {
    for (WarmUpClient client : clients) {
      client.round();
    }
  }

  private Server startFleet(InetSocketAddress address, EventLoopGroup loops) throws IOException {
    LinkProtocol protocol =
        new LinkProtocol(
            List.of(
                LinkHandler.of(
                    CacheGrpc.getGetMethod(),
                    request -> CompletableFuture.completedFuture(answer(request))),
                LinkHandler.of(
                    CacheGrpc.getSetMethod(),
                    request ->
                        CompletableFuture.completedFuture(
                            SetResponse.newBuilder().addStored(true).build())),
                LinkHandler.of(
                    CacheGrpc.getDeleteMethod(),
                    request ->
                        CompletableFuture.completedFuture(
                            DeleteResponse.newBuilder().addExisted(true).build()))),
            0,
            "");
    ConnectionGroup links = new ConnectionGroup(MEMBERS, Frames.MAX_REPLY_BYTES);
    return new LinkTransport(MutualTls.NONE)
        .alsoAccepting(
            GrpcTransport.server(address),
            loops,
            loops,
            (link, mayCall) -> links.admit(link, protocol))
        .directExecutor()
        .build()
        .start();
  }

  private GetResponse answer(GetRequest request) {
    GetResponse.Builder response = GetResponse.newBuilder().setNode("warm-up");
    for (ByteString key : request.getKeysList()) {
      int choice = Math.floorMod(key.hashCode(), hits.size() + hits.size() / 4);
      response.addResults(choice < hits.size() ? hits.get(choice) : MISS);
    }
    return response.build();
  }

  private static View viewOf(String address) {
    View.Builder view = View.newBuilder().setNumber(1);
    int slotsEach = WireHashes.SLOTS / MEMBERS;
    for (int id = 1; id <= MEMBERS; id++) {
      view.addMembers(
          Member.newBuilder()
              .setId(id)
              .setName("warm-up-" + id)
              .setIncarnation(id)
              .setGrpcAddress(address));
      view.addSlots(
          SlotRange.newBuilder()
              .setFirst((id - 1) * slotsEach)
              .setLast(id * slotsEach - 1)
              .setHome(id));
    }
    return view.build();
  }
}
