package com.example;

import dev.shoal.client.Cache;
import dev.shoal.client.Codec;
import dev.shoal.client.Loader;
import dev.shoal.client.Shoal;
import io.grpc.ManagedChannel;
import io.grpc.Server;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.services.HealthStatusManager;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.MutableConfiguration;

/** Caches the answer of a gRPC service, which it calls with its own gRPC and Netty. */
public final class Main {
  private Main() {}

  public static void main(String[] arguments) throws IOException {
    Server server =
        NettyServerBuilder.forAddress(new InetSocketAddress("127.0.0.1", 0))
            .addService(new HealthStatusManager().getHealthService())
            .build()
            .start();
    ManagedChannel channel =
        NettyChannelBuilder.forAddress("127.0.0.1", server.getPort()).usePlaintext().build();
    Loader<String, String, RuntimeException> ask =
        name -> {
          System.out.println("asking, on Java " + Runtime.version().feature());
          HealthCheckRequest request = HealthCheckRequest.getDefaultInstance();
          return HealthGrpc.newBlockingStub(channel).check(request).getStatus().name();
        };

    try (Shoal shoal = Shoal.builder().readTimeout(Duration.ofSeconds(10)).connect();
        CacheManager manager = Caching.getCachingProvider().getCacheManager()) {
      Cache<String, String> health = shoal.cache("health", Codec.strings(), Codec.strings());
      health.delete("server");
      System.out.println("loaded " + health.get("server", ask));
      System.out.println("cached " + health.get("server", ask));

      var greetings = manager.createCache("greetings", new MutableConfiguration<String, String>());
      greetings.put("en", "hello");
      System.out.println("JCache " + greetings.get("en"));
    } finally {
      channel.shutdownNow();
      server.shutdownNow();
    }
  }
}
